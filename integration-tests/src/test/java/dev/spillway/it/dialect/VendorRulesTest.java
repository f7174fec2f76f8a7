package dev.spillway.it.dialect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.fixture.Data;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Object;

class VendorRulesTest extends OnBareSdk {
  private static final String[] CONTENT_MD5 = {"Content-MD5", "JfnnlDI7RTiF9RgfG2JNCw=="};

  @ParameterizedTest
  @ValueSource(strings = {"--x-s3", "--xa-s3"})
  void aDirectoryBucketRefusesWhatItLacks(String ending) {
    String ordinary = bucket;
    put("tagged", "x-amz-tagging", "a=b");
    refused(400, "InvalidStorageClass", () -> put("k", CLASS, "EXPRESS_ONEZONE"));
    bucket = server.newBucket(Data.uniqueName() + "--use1-az4" + ending);
    assertThat(put("k")).isNotEqualTo(put("k"));
    assertThat(server.operations()).contains(Operation.CREATE_SESSION);
    assertThat(head("k").storageClassAsString()).isEqualTo("EXPRESS_ONEZONE");
    refused(400, "InvalidStorageClass", () -> put("k", CLASS, "STANDARD_IA"));
    refused(501, "NotImplemented", () -> put("k", CONTENT_MD5));
    refused(501, "NotImplemented", () -> new Parts("k").add(1, TEXT, CONTENT_MD5));
    refused(501, "NotImplemented", () -> put("k", "x-amz-tagging", "a=b"));
    refused(501, "NotImplemented", () -> put("k", "x-amz-acl", "private"));
    refused(501, "NotImplemented", () -> copyFrom(ordinary, "tagged", "k"));
    copyFrom(ordinary, "tagged", "k", "x-amz-tagging-directive", "REPLACE");
    refused(
        501,
        "NotImplemented",
        () -> sdk.getObjectTagging(request -> request.bucket(bucket).key("k")));
    refused(400, "InvalidPartOrder", () -> new Parts("k").add(2, TEXT).complete());
  }

  @Test
  void aDirectoryBucketListsWholeDirectoriesInNoOrder() {
    bucket = server.newDirectoryBucket();
    List<String> keys = IntStream.range(0, 8).mapToObj(i -> "d/" + i).toList();
    keys.forEach(key -> server.plant(bucket, key, TEXT));
    assertThat(list("d/").stream().map(S3Object::key).toList())
        .containsExactlyInAnyOrderElementsOf(keys)
        .isNotEqualTo(keys);
    refused(400, "InvalidRequest", () -> list("d"));
    refused(
        501,
        "NotImplemented",
        () -> sdk.listObjectsV2(request -> request.bucket(bucket).startAfter("d/1")));
    new Parts("unfinished/k").add(1, TEXT);
    assertThat(sdk.listObjectsV2(request -> request.bucket(bucket).delimiter("/")).commonPrefixes())
        .extracting(CommonPrefix::prefix)
        .containsExactlyInAnyOrder("d/", "unfinished/");
  }

  @Test
  void r2HasConditionsOfItsOwn() {
    server.speak(Dialect.r2());
    String etag = put("k");
    refused(400, "InvalidArgument", () -> put("k", "If-Match", stored("k").etag()));
    put("other", "If-None-Match", "*");
    put("k", "If-Match", etag);
    copy("other", "k", "If-None-Match", "*");
    refused(
        412,
        "PreconditionFailed",
        () -> copy("other", "k", "cf-copy-destination-if-none-match", "*"));
    refused(
        412,
        "PreconditionFailed",
        () -> new Parts("k").add(1, TEXT).complete("If-None-Match", "*"));
    assertThat(server.uploads(bucket)).isEmpty();
    refused(
        501,
        "NotImplemented",
        () -> new Parts("k").addCopy(1, "other", "x-amz-copy-source-if-match", etag));
  }

  @Test
  void r2NeedsPartsOfOneSize() {
    server.speak(Dialect.r2());
    server.plant(bucket, "part", PART);
    server.plant(bucket, "larger", Data.join(PART, TEXT));
    refused(
        400,
        "InvalidPart",
        () -> new Parts("k").addCopy(1, "larger").addCopy(2, "part").add(3, TEXT).complete());
    new Parts("k").addCopy(1, "part").addCopy(2, "part").add(3, TEXT).complete();
    assertThat(stored("k").parts()).containsExactly(PART.length, PART.length, TEXT.length);
  }

  @Test
  void r2LacksTagsKmsAndMostClassesAndChecksums() {
    server.speak(Dialect.r2());
    put("k", CLASS, "STANDARD_IA");
    assertThat(stored("k").checksum()).isNull();
    assertThat(head("k").serverSideEncryption()).isNull();
    refused(400, "InvalidStorageClass", () -> put("k", CLASS, "GLACIER"));
    refused(501, "NotImplemented", () -> put("k", SSE, "aws:kms"));
    refused(501, "NotImplemented", () -> put("k", "x-amz-tagging", "a=b"));
    refused(501, "NotImplemented", () -> copy("k", "copy", "x-amz-tagging-directive", "COPY"));
    refused(501, "NotImplemented", () -> copy("k", "copy", Checksum.ALGORITHM, "CRC32"));
    refused(
        501,
        "NotImplemented",
        () -> sdk.getObjectTagging(request -> request.bucket(bucket).key("k")));
    refused(
        501,
        "NotImplemented",
        () -> new Parts("k", Checksum.ALGORITHM, "CRC32", Checksum.TYPE, "FULL_OBJECT"));
    new Parts("k", Checksum.ALGORITHM, "CRC64NVME", Checksum.TYPE, "FULL_OBJECT")
        .add(1, TEXT)
        .complete();
    assertThat(stored("k").checksum()).isEqualTo(Checksum.of(Algorithm.CRC64NVME, TEXT));
  }

  @Test
  void garageIgnoresConditionsAndChecksums() {
    server.speak(Dialect.garage());
    server.plant(bucket, "k", new byte[1]);
    put("k", "If-None-Match", "*", "x-amz-checksum-crc32", "AAAAAA==");
    assertThat(stored("k").content()).isEqualTo(TEXT);
    assertThat(stored("k").checksum()).isNull();
    new Parts("k").add(1, new byte[2]).complete("If-Match", "\"0\"");
    assertThat(stored("k").content()).hasSize(2);
  }

  @Test
  void aBucketsDefaultKeyAppliesUnlessTheRequestSaysOtherwise() {
    server.add(Quirks.kmsByDefault("key"));
    assertThat(put("k")).isNotEqualTo(put("k"));
    assertThat(head("k").ssekmsKeyId()).isEqualTo("key");
    assertThat(put("k", SSE, "AES256")).isEqualTo(put("k", SSE, "AES256"));
  }

  @Test
  void anObjectLockBucketNeedsAChecksum() {
    server.add(Quirks.objectLock());
    refused(400, "InvalidRequest", () -> put("k"));
    refused(400, "InvalidRequest", () -> new Parts("k").add(1, TEXT));
    put("md5", CONTENT_MD5);
    put("crc", Algorithm.CRC32.header(), Algorithm.CRC32.of(TEXT));
    assertThat(server.keys(bucket)).containsExactly("crc", "md5");
  }

  @Test
  void googleUnpacksWithoutALength() throws IOException {
    server.plant(bucket, "k", Data.gzip(TEXT), "Content-Encoding", "gzip");
    server.add(Quirks.transcoding());
    ResponseBytes<GetObjectResponse> unpacked = get("k", "Range", "bytes=0-3");
    assertThat(unpacked.asByteArray()).isEqualTo(TEXT);
    assertThat(unpacked.response().contentLength()).isNull();
    assertThat(get("k", "Accept-Encoding", "gzip").response().contentLength()).isPositive();
    server.add(Quirks.noContentLength());
    assertThat(get("k", "Accept-Encoding", "gzip").response().contentLength()).isNull();
  }

  @Test
  void anAliasIsTheSameBucket() {
    server.add(Quirks.alias("point-s3alias", bucket));
    put("k");
    refused(400, "InvalidRequest", () -> copyFrom("point-s3alias", "k", "k"));
    sdk.deleteObject(request -> request.bucket("point-s3alias").key("k"));
    assertThat(server.keys(bucket)).isEmpty();
  }
}
