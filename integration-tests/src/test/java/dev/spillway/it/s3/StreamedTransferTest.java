package dev.spillway.it.s3;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.it.dialect.DialectServer;
import dev.spillway.it.dialect.Quirks;
import dev.spillway.it.fixture.Relay;
import dev.spillway.s3.S3Option;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Copies and moves from a bucket that the server cannot do by itself. */
class StreamedTransferTest extends OnOneBucket {
  @Test
  void aMoveOntoItselfUnderAnotherNameIsRefused() throws IOException {
    server.add(Quirks.alias("point-s3alias", name));
    server.plant(name, "f", Data.utf8("ONLY"));
    try (FileSystem alias =
        Spillway.newFileSystem(URI.create("s3://point-s3alias"), server.settings())) {
      Path source = Spillway.filtered(alias.getPath("/f"), "", "auto", "");
      assertThatThrownBy(() -> Spillway.move(source, bucket.getPath("/f"), REPLACE_EXISTING))
          .hasMessageContaining("may be one file");
    }
    assertThat(server.keys(name)).containsExactly("f");
  }

  @Test
  void whatIsWrittenJustBeforeAMoveDeletesIsKept() throws IOException {
    server.plant(name, "f", Data.utf8("old"));
    server.relay.rule(
        request -> {
          if (request.method().equals("DELETE")) {
            server.plant(name, "f", Data.utf8("newer"));
          }
          return Relay.Action.PASS;
        });
    assertThatThrownBy(() -> Spillway.move(bucket.getPath("/f"), folder.resolve("f")))
        .hasMessageContaining("was not deleted");
    assertThat(bucket.getPath("/f")).hasContent("newer");
  }

  @Test
  void theOptionsOfADownloadReachItsRead() throws IOException {
    server.plant(name, "f", Data.utf8("paid"));
    Spillway.copyTree(bucket.getPath("/f"), folder.resolve("f"), S3Option.requesterPays());
    assertThat(folder.resolve("f")).hasContent("paid");
    assertEveryRequestWasPaid();
    assertThatThrownBy(
            () ->
                Spillway.copyTree(
                    bucket.getPath("/f"), folder.resolve("g"), S3Option.ifMatch("stale")))
        .isInstanceOf(IOException.class);
  }

  private Path underCustomersKey(String key) throws IOException {
    Path file = Files.writeString(bucket.getPath(key), "secret", keyAndPayer());
    server.relay.reset();
    return file;
  }

  private static S3Option[] keyAndPayer() {
    return Stream.concat(
            DialectServer.customerKey(1).entrySet().stream()
                .map(header -> S3Option.header(header.getKey(), header.getValue())),
            Stream.of(S3Option.requesterPays()))
        .toArray(S3Option[]::new);
  }

  private void assertEveryRequestWasPaid() {
    assertThat(server.relay.requests())
        .isNotEmpty()
        .allMatch(request -> request.headers().containsKey("x-amz-request-payer"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOptionsOfAMoveOutOfABucketReachItsSource(boolean wholeDirectory) throws IOException {
    Path file = underCustomersKey("/d/f");
    Path moved = folder.resolve("moved");
    Spillway.move(wholeDirectory ? file.getParent() : file, moved, keyAndPayer());
    assertThat(wholeDirectory ? moved.resolve("f") : moved).hasContent("secret");
    assertThat(server.keys(name)).isEmpty();
    assertEveryRequestWasPaid();
  }

  @Test
  void aMoveOfOneVersionIsRefusedSinceAnotherWouldBeDeleted() {
    server.plant(name, "f", Data.utf8("present"));
    assertThatThrownBy(
            () -> Spillway.move(bucket.getPath("/f"), folder.resolve("f"), S3Option.version("old")))
        .isInstanceOf(UnsupportedOperationException.class);
    assertThat(server.keys(name)).containsExactly("f");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void optionsReachBothEndsWhereTheChainsDiffer() throws IOException {
    Path file = underCustomersKey("/f");
    Path packed = Spillway.filtered(bucket.getPath("/f.gz"), "gzip");
    Spillway.move(file, packed, keyAndPayer());
    Spillway.copyTree(packed, bucket.getPath("/copy"), keyAndPayer());
    Spillway.move(packed, bucket.getPath("/g"), keyAndPayer());
    assertEveryRequestWasPaid();
    assertThat(server.keys(name)).containsExactly("copy", "g");
    assertThat(server.object(name, "g").content()).isEqualTo(Data.utf8("secret"));
    assertThat(server.object(name, "g").headers())
        .containsKey("x-amz-server-side-encryption-customer-algorithm");
  }
}
