package dev.spillway.it.dialect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.fixture.Data;
import dev.spillway.it.fixture.Relay;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;

class ChecksumRulesTest extends OnBareSdk {
  private static final String MODE = "x-amz-checksum-mode";
  private static final String CRC32 = "x-amz-checksum-crc32";
  private static final String ALGORITHM = "x-amz-checksum-algorithm";
  private static final String TYPE = "x-amz-checksum-type";
  private static final String RIGHT = Algorithm.CRC32.of(TEXT);
  private static final String WRONG = Algorithm.CRC32.of(new byte[1]);

  /** These are the check values that define the three CRCs. */
  @ParameterizedTest
  @CsvSource({"CRC32,cbf43926", "CRC32C,e3069283", "CRC64NVME,ae8b14860a799888"})
  void aChecksumIsVerifiedKeptAndCopied(Algorithm algorithm, String hex) {
    String value = Base64.getEncoder().encodeToString(HexFormat.of().parseHex(hex));
    server.relay.fail(1, Operation.PUT_OBJECT::is, new Relay.GarbleRequest(3));
    refused(400, "BadDigest", () -> put("k", algorithm.header(), value));
    put("k", algorithm.header(), value);
    copy("k", "copy");
    assertThat(head("copy", MODE, "ENABLED").sdkHttpResponse().headers())
        .containsEntry(algorithm.header(), List.of(value))
        .containsEntry(TYPE, List.of("FULL_OBJECT"));
    assertThat(head("copy").checksumType()).isNull();
  }

  @Test
  void onlyARangeThatCoversTheObjectGetsItsChecksum() {
    put("k");
    String value = Algorithm.CRC64NVME.of(TEXT);
    assertThat(get("k", MODE, "ENABLED").response().checksumCRC64NVME()).isEqualTo(value);
    assertThat(get("k", MODE, "ENABLED", "Range", "bytes=0-99").response().checksumCRC64NVME())
        .isEqualTo(value);
    assertThat(get("k", MODE, "ENABLED", "Range", "bytes=0-7").response().checksumCRC64NVME())
        .isNull();
  }

  @Test
  void theRelayChangesOneBitOfAReply() {
    put("k");
    server.relay.fail(1, Operation.GET_OBJECT::is, new Relay.GarbleReply(1));
    assertThat(get("k").asUtf8String()).isEqualTo("133456789");
  }

  @Test
  void aFullObjectChecksumIsVerifiedAtTheEnd() {
    Parts parts = new Parts("k", ALGORITHM, "CRC32", TYPE, "FULL_OBJECT");
    refused(400, "BadDigest", () -> parts.add(1, TEXT, CRC32, WRONG));
    refused(
        400,
        "InvalidRequest",
        () -> parts.add(1, TEXT, Algorithm.CRC32C.header(), Algorithm.CRC32C.of(TEXT)));
    parts.add(1, PART).add(2, TEXT, CRC32, RIGHT);
    String whole = Algorithm.CRC32.of(Data.join(PART, TEXT));
    refused(400, "BadDigest", () -> parts.complete(CRC32, WRONG, TYPE, "FULL_OBJECT"));
    refused(400, "BadDigest", () -> parts.complete(CRC32, whole));
    parts.complete(CRC32, whole, TYPE, "FULL_OBJECT");
    assertThat(head("k", MODE, "ENABLED").checksumCRC32()).isEqualTo(whole);
  }

  @Test
  void anUploadThatBeganWithoutAnAlgorithmVerifiesNothingAtTheEnd() {
    refused(400, "InvalidPart", () -> new Parts("k").add(1, TEXT, CRC32, RIGHT).complete());
    Parts parts = new Parts("k").add(1, TEXT);
    refused(400, "InvalidRequest", () -> parts.complete(CRC32, RIGHT, TYPE, "FULL_OBJECT"));
    parts.complete(CRC32, WRONG);
    assertThat(head("k", MODE, "ENABLED").checksumCRC64NVME())
        .isEqualTo(Algorithm.CRC64NVME.of(TEXT));
  }

  @Test
  void aCompositeChecksumLosesItsCountUnderARange() {
    Parts parts = new Parts("k", ALGORITHM, "CRC32");
    refused(400, "InvalidRequest", () -> parts.add(1, TEXT));
    parts.add(1, TEXT, CRC32, RIGHT).complete();
    HeadObjectResponse ranged = head("k", MODE, "ENABLED", "Range", "bytes=0-");
    assertThat(ranged.checksumTypeAsString()).isEqualTo("COMPOSITE");
    assertThat(ranged.checksumCRC32()).isNotEqualTo(RIGHT);
    assertThat(head("k", MODE, "ENABLED").checksumCRC32()).isEqualTo(ranged.checksumCRC32() + "-1");
  }
}
