package dev.spillway.it.dialect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.it.fixture.S3Server;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.Tag;

class AmazonRulesTest extends OnBareSdk {
  private static final String MD5 = "\"25f9e794323b453885f5181f1b624d0b\"";
  private static final String KMS_KEY = SSE + "-aws-kms-key-id";
  private static final String[] EVERYTHING = {
    SSE,
    "aws:kms",
    KMS_KEY,
    "key",
    SSE + "-bucket-key-enabled",
    "true",
    CLASS,
    "STANDARD_IA",
    "x-amz-website-redirect-location",
    "/there",
    "x-amz-tagging",
    "a=b%20c",
    "x-amz-meta-m",
    "1"
  };

  private interface Write {
    void accept(String... headers);
  }

  private static String[] customerKey(int filler, String prefix) {
    return DialectServer.customerKey(filler).entrySet().stream()
        .flatMap(entry -> Stream.of(entry.getKey().replace("x-amz-", prefix), entry.getValue()))
        .toArray(String[]::new);
  }

  @Test
  void anObjectIsRememberedWithAllThatCameWithIt() {
    put("whole", EVERYTHING);
    new Parts("parts", EVERYTHING).add(1, TEXT).complete();
    server.plant(bucket, "planted é+", TEXT, EVERYTHING);
    for (S3Object listed : list("")) {
      HeadObjectResponse found = head(listed.key());
      assertThat(listed.storageClassAsString())
          .isEqualTo(found.storageClassAsString())
          .isEqualTo("STANDARD_IA");
      assertThat(listed.eTag()).isEqualTo(found.eTag()).startsWith("\"").isNotEqualTo(MD5);
      assertThat(found.ssekmsKeyId()).isEqualTo("key");
      assertThat(found.bucketKeyEnabled()).isTrue();
      assertThat(found.websiteRedirectLocation()).isEqualTo("/there");
      assertThat(found.tagCount()).isOne();
      assertThat(found.metadata()).isEqualTo(Map.of("m", "1"));
      assertThat(sdk.getObjectTagging(request -> request.bucket(bucket).key(listed.key())).tagSet())
          .containsExactly(Tag.builder().key("a").value("b c").build());
    }
    assertThat(list("")).extracting(S3Object::key).containsExactly("parts", "planted é+", "whole");
    sdk.putObjectTagging(
        request ->
            request
                .bucket(bucket)
                .key("whole")
                .tagging(set -> set.tagSet(Tag.builder().key("x").value("<&").build())));
    assertThat(stored("whole").tags()).isEqualTo(Map.of("x", "<&"));
  }

  @Test
  void aCopyKeepsMetadataAndTagsAndCopiedPartsKeepNothing() {
    put("source", EVERYTHING);
    copy("source", "copy", "x-amz-meta-ignored", "1", "x-amz-tagging", "ignored=1");
    assertThat(stored("copy").headers())
        .containsOnlyKeys("content-type", "x-amz-meta-m", SSE)
        .containsEntry(SSE, "AES256");
    assertThat(stored("copy").tags()).containsOnlyKeys("a");
    assertThat(head("copy").eTag()).isEqualTo(MD5);
    copy(
        "source",
        "replaced",
        "x-amz-metadata-directive",
        "REPLACE",
        "x-amz-tagging-directive",
        "REPLACE");
    new Parts("parts").addCopy(1, "source").complete();
    for (String key : List.of("replaced", "parts")) {
      assertThat(stored(key).headers()).containsOnlyKeys("content-type", SSE);
      assertThat(stored(key).tags()).isEmpty();
      assertThat(get(key).asByteArray()).isEqualTo(TEXT);
    }
  }

  @Test
  void aCopyOntoItselfMustChangeSomethingAndUnderKmsChangesTheEtag() {
    String first = put("k", SSE, "aws:kms");
    refused(400, "InvalidRequest", () -> copy("k", "k"));
    copy("k", "k", SSE, "aws:kms");
    assertThat(head("k").eTag()).isNotIn(first, MD5);
  }

  @Test
  void encryptionHeadersAreRefusedWhereTheyDoNotBelong() {
    put("k");
    refused(400, "InvalidArgument", () -> put("k", SSE, "AES256", KMS_KEY, "key"));
    refused(400, "InvalidArgument", () -> get("k", SSE, "AES256"));
    refused(400, "InvalidArgument", () -> new Parts("k").add(1, TEXT, SSE, "AES256"));
    refused(400, "InvalidArgument", () -> new Parts("k").add(1, TEXT).complete(SSE, "AES256"));
    refused(400, "InvalidRequest", () -> get("k", customerKey(1, "x-amz-")));
  }

  @Test
  void aCustomerKeyIsNeededForAllButDeleting() {
    String[] key = customerKey(1, "x-amz-");
    assertThat(put("k", key)).isNotEqualTo(MD5);
    refused(400, "", () -> head("k"));
    refused(400, "InvalidRequest", () -> get("k"));
    refused(403, "AccessDenied", () -> get("k", customerKey(2, "x-amz-")));
    refused(400, "InvalidRequest", () -> copy("k", "copy", key));
    refused(400, "InvalidRequest", () -> new Parts("parts", key).add(1, TEXT));
    assertThat(get("k", key).asByteArray()).isEqualTo(TEXT);
    copy("k", "copy", customerKey(1, "x-amz-copy-source-"));
    delete("k");
    assertThat(server.keys(bucket)).containsExactly("copy");
  }

  @Test
  void anArchivedObjectIsReadOnlyOnceRestored() {
    put("k", CLASS, "DEEP_ARCHIVE");
    refused(403, "InvalidObjectState", () -> get("k"));
    server.alter(bucket, "k", StoredObject::restoring);
    assertThat(head("k").restore()).isEqualTo("ongoing-request=\"true\"");
    refused(403, "InvalidObjectState", () -> copy("k", "copy"));
    server.alter(bucket, "k", StoredObject::restored);
    copy("k", "copy");
    assertThat(get("k").asByteArray()).isEqualTo(get("copy").asByteArray());
    assertThat(head("copy").restore()).isNull();
  }

  @Test
  void conditionsHoldOnEveryWrite() {
    put("source");
    List<Write> writes =
        List.of(
            headers -> put("k", headers),
            headers -> copy("source", "k", headers),
            headers -> new Parts("k").add(1, TEXT).complete(headers));
    for (Write write : writes) {
      refused(404, "NoSuchKey", () -> write.accept("If-Match", MD5));
      write.accept("If-None-Match", "*");
      refused(412, "PreconditionFailed", () -> write.accept("If-None-Match", "*"));
      refused(412, "PreconditionFailed", () -> write.accept("If-Match", "\"0\""));
      refused(501, "NotImplemented", () -> write.accept("If-None-Match", MD5));
      write.accept("If-Match", stored("k").etag());
      refused(412, "PreconditionFailed", () -> delete("k", "If-Match", "\"0\""));
      delete("k");
    }
    String[] stale = {"x-amz-copy-source-if-match", "\"0\""};
    refused(412, "PreconditionFailed", () -> copy("source", "k", stale));
    refused(412, "PreconditionFailed", () -> new Parts("k").addCopy(1, "source", stale));
    Parts overtaken = new Parts("source").add(1, TEXT);
    delete("source");
    refused(409, "ConditionalRequestConflict", () -> overtaken.complete("If-None-Match", "*"));
  }

  @Test
  void onlyTheLastPartMayBeSmall() {
    refused(400, "EntityTooSmall", () -> new Parts("k").add(1, TEXT).add(2, TEXT).complete());
    refused(400, "InvalidPartOrder", () -> new Parts("k").add(2, TEXT).add(1, TEXT).complete());
  }

  @Test
  void aWrongSignatureIsRefused() {
    refused(
        403,
        "SignatureDoesNotMatch",
        () ->
            sdk.listObjectsV2(
                request ->
                    request
                        .bucket(bucket)
                        .overrideConfiguration(
                            config ->
                                config.credentialsProvider(
                                    () ->
                                        AwsBasicCredentials.create(
                                            S3Server.ACCESS_KEY, "wrong")))));
  }
}
