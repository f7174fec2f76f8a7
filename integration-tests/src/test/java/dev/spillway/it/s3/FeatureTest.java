package dev.spillway.it.s3;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.Relay;
import dev.spillway.it.fixture.S3Server;
import dev.spillway.s3.S3Option;
import dev.spillway.s3.S3Versions;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ReadOnlyFileSystemException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;

@Tag("store")
class FeatureTest extends OnS3 {
  @Test
  void aDirectoryWithoutAMarkerOutlivesItsLastFile() throws IOException {
    putAll(List.of("a/b/c/f", "a/b/g"));
    try (Stream<Path> all = Files.walk(root.resolve("a/b"))) {
      for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
    assertThat(Data.walk(root)).containsExactly("a/");
    Files.delete(root.resolve("a"));
    assertThat(Data.names(root)).isEmpty();
    Files.createDirectory(root.resolve("made"));
    assertThat(keys()).containsExactly("made/");
  }

  @Test
  void ownChangesShowAtOnceAndOthersAfterTheCacheTime() throws IOException {
    Path cached = open("cacheTtl", "1h").resolve("f");
    Path uncached = open("cacheTtl", "0").resolve("f");
    put("f", new byte[1]);
    assertThat(List.of(Files.size(cached), Files.size(uncached))).containsExactly(1L, 1L);
    put("f", new byte[2]);
    assertThat(List.of(Files.size(cached), Files.size(uncached))).containsExactly(1L, 2L);
    assertThat(Files.readAllBytes(cached)).hasSize(2);
    try (Stream<Path> entries = Files.list(cached.getParent())) {
      Path listed = entries.findFirst().orElseThrow();
      Files.write(cached, new byte[3]);
      assertThat(Files.size(listed)).isEqualTo(3);
    }
  }

  @Test
  void aWalkSeesWhatItsOwnVisitorWrites() throws IOException {
    putAll(List.of("a/f", "b/f", "c/f"));
    Path cached = open("cacheTtl", "1h");
    List<String> seen = new ArrayList<>();
    try (Stream<Path> all = Files.walk(cached)) {
      for (Iterator<Path> paths = all.iterator(); paths.hasNext(); ) {
        Path path = paths.next();
        seen.add(path.toString());
        if (path.endsWith("a/f")) {
          Files.move(cached.resolve("c/f"), cached.resolve("c/g"));
        }
      }
    }
    assertThat(seen).containsExactly("/", "/a", "/a/f", "/b", "/b/f", "/c", "/c/g");
  }

  @Test
  void keysThatNoPathCanNameAreLeftOutOfListingsButNotLost(@TempDir Path disk) throws IOException {
    assumeTrue(S3Server.EXTERNAL, "S3Proxy cannot store such keys");
    putAll(
        List.of("d/a", "d/a-b", "d/a/hidden", "d/x//y", "d/x/z", "d//lead", "d/😀", "d/\uffee/f"));
    assertThat(Data.walk(root.resolve("d")))
        .containsExactlyInAnyOrder("a", "a-b", "x/", "x/z", "😀", "\uffee/", "\uffee/f");
    assertThat(Files.readString(root.resolve("d/a/hidden"))).isEqualTo("d/a/hidden");
    assertThat(catchThrowable(() -> Spillway.copyTree(root.resolve("d"), disk)).getSuppressed())
        .hasSize(3);
    Files.move(root.resolve("d"), root.resolve("e"));
    assertThat(keys()).hasSize(8).allMatch(key -> key.startsWith("e/"));
    Spillway.deleteTree(root.resolve("e"));
    assertThat(keys()).isEmpty();
  }

  @Test
  void noListedEntryLeavesItsDirectory() throws IOException {
    String objects =
        Stream.of("d/.", "d/..", "d/a", "d/a-b", "elsewhere")
            .map(key -> "<Contents><Key>" + key + "</Key><Size>1</Size></Contents>")
            .collect(Collectors.joining());
    String prefixes =
        Stream.of("d/../", "d//", "d/a/")
            .map(key -> "<CommonPrefixes><Prefix>" + key + "</Prefix></CommonPrefixes>")
            .collect(Collectors.joining());
    relay.fail(
        1,
        request -> true,
        new Relay.Answer(
            200, Map.of(), "<ListBucketResult>" + objects + prefixes + "</ListBucketResult>"));
    assertThat(Data.names(root.resolve("d"))).containsExactly("a", "a-b");
  }

  @Test
  void attributesAreReadSetAndKeptThroughAnAppend() throws IOException {
    Path file = Files.writeString(root.resolve("a.json"), "{}");
    assertThat(Files.readAttributes(file, "s3:*"))
        .containsEntry("contentType", "application/json")
        .containsEntry("storageClass", "STANDARD")
        .containsEntry("etag", "99914b932bd37a50b983c5e7c90ae93b");
    Files.setAttribute(file, "s3:contentType", "text/x-mine");
    Files.setAttribute(file, "user:k", Data.utf8("v"));
    Files.writeString(file, "\n", APPEND);
    assertThat(sdk.headObject(request -> request.bucket(bucket).key("a.json")))
        .matches(
            head ->
                head.contentType().equals("text/x-mine")
                    && head.metadata().get("k").equals("v")
                    && head.contentLength() == 3);
    assertThatThrownBy(() -> Files.setAttribute(file, "user:k", Data.utf8("v".repeat(2048))))
        .hasMessageContaining("2048");
    assertThatThrownBy(() -> Files.setAttribute(file, "s3:etag", "x"))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void tagsAreReadSetAndKeptThroughRewrites() throws IOException {
    assumeTrue(S3Server.EXTERNAL, "S3Proxy has no tags");
    for (int size : List.of(1, 6 * Data.MIB)) {
      Path file = Files.setAttribute(put("f", new byte[size]), "s3:tags", Map.of("team", "a b"));
      Files.writeString(file, "x", APPEND);
      Files.setAttribute(file, "user:k", Data.utf8("v"));
      assertThat(Files.getAttribute(file, "s3:tags")).isEqualTo(Map.of("team", "a b"));
    }
  }

  @Test
  void versionsAreListedReadRestoredAndDeleted() throws IOException {
    String versioned = server.newBucket();
    sdk.putBucketVersioning(
        request ->
            request
                .bucket(versioned)
                .versioningConfiguration(versioning -> versioning.status("Enabled")));
    Path file = Files.writeString(openBucketNamed(versioned).resolve("f"), "first");
    String first = (String) Files.getAttribute(file, "s3:versionId");
    Files.writeString(file, " and second", APPEND);
    try (InputStream in = Files.newInputStream(file, S3Option.version(first))) {
      assertThat(in).hasContent("first");
    }
    assertThat(Files.readString(Files.copy(file, file, REPLACE_EXISTING, S3Option.version(first))))
        .isEqualTo("first");
    assertThat(S3Versions.list(file)).hasSize(3).endsWith(first);
    S3Versions.delete(file, S3Versions.list(file).get(0));
    assertThat(Files.readString(file)).isEqualTo("first and second");
    for (String version : S3Versions.list(file)) {
      S3Versions.delete(file, version);
    }
    server.deleteBucket(versioned);
  }

  @Test
  void eachRequestCarriesOnlyTheHeadersThatItTakes() throws IOException {
    Path file =
        open("headers", "x-amz-request-payer: requester\nCache-Control: no-cache").resolve("f");
    Files.readAllBytes(
        Files.writeString(file, "x", S3Option.acl("private"), S3Option.storageClass("STANDARD")));
    assertThat(relay.requests().get(0).headers())
        .containsKeys("x-amz-request-payer", "cache-control", "x-amz-acl", "x-amz-storage-class");
    assertThat(relay.requests().get(1).headers())
        .containsKey("x-amz-request-payer")
        .doesNotContainKeys("cache-control", "x-amz-acl");
    assertThatThrownBy(() -> S3Option.header("a", "b\r\nc: d"))
        .isInstanceOf(IllegalArgumentException.class);
    assertThat(S3Option.header("x-amz-server-side-encryption-customer-key", "secret").toString())
        .doesNotContain("secret");
  }

  @Test
  void requesterPaysAndEncryptionAreOpenOptions() throws IOException {
    assumeFalse(S3Server.EXTERNAL, "a store without a key service, such as Ceph, refuses this");
    Files.writeString(
        root.resolve("f"), "x", S3Option.requesterPays(), S3Option.encryption("AES256"));
    assertThat(relay.requests().get(0).headers())
        .containsEntry("x-amz-request-payer", "requester")
        .containsEntry("x-amz-server-side-encryption", "AES256");
  }

  @Test
  void bucketsAreManagedOnlyOnRequest() throws IOException {
    assertThatThrownBy(() -> Files.delete(root))
        .isInstanceOf(AccessDeniedException.class)
        .hasMessageContaining("manageBuckets");
    Path managed = openBucketNamed("spillway-" + Data.uniqueName(), "manageBuckets", true);
    Files.writeString(Files.createDirectory(managed).resolve("f"), "x");
    assertThatThrownBy(() -> Files.delete(managed)).isInstanceOf(DirectoryNotEmptyException.class);
    Spillway.deleteTree(managed);
    Files.delete(managed);
    assertThat(Files.notExists(managed)).isTrue();
  }

  @Test
  void readOnlyRefusesEveryChange() throws IOException {
    Path writable = put("f", new byte[1]);
    Path file = open("readOnly", true).resolve("f");
    for (Closeable change :
        List.<Closeable>of(
            () -> Files.write(file, new byte[0]),
            () -> Files.delete(file),
            () -> Files.move(file, root.resolve("g")),
            () -> Files.copy(writable, file.resolveSibling("g")),
            () -> Spillway.deleteTree(file.getParent()),
            () -> Files.setAttribute(file, "user:a", new byte[] {65}),
            () -> Files.newInputStream(file, DELETE_ON_CLOSE),
            () -> S3Versions.delete(file, "null"))) {
      assertThatThrownBy(change::close).isInstanceOf(ReadOnlyFileSystemException.class);
    }
    assertThat(keys()).containsExactly("f");
  }

  @Test
  void withoutConditionalWritesItAsksFirst() throws IOException {
    Path file = Files.createFile(open("conditionalWrites", false).resolve("f"));
    assertThatThrownBy(() -> Files.createFile(file)).isInstanceOf(FileAlreadyExistsException.class);
    assertThat(relay.requests())
        .noneMatch(request -> request.headers().containsKey("if-none-match"));
  }

  @Test
  void credentialsComeFromAProviderAClientOrNowhere() throws IOException {
    put("f", new byte[1]);
    assertThat(
            Files.size(
                open(
                        "secretAccessKey",
                        "unused",
                        "credentials",
                        StaticCredentialsProvider.create(
                            AwsBasicCredentials.create(S3Server.ACCESS_KEY, S3Server.SECRET)))
                    .resolve("f")))
        .isOne();
    assertThat(Files.size(open("client", sdk).resolve("f"))).isOne();
    relay.reset();
    assertThatThrownBy(() -> Files.readAllBytes(open("anonymous", true).resolve("f")))
        .isInstanceOf(AccessDeniedException.class);
    assertThat(relay.requests().get(0).headers()).doesNotContainKey("authorization");
  }

  @Test
  void theStandardAwsConfigurationIsUsed(@TempDir Path home) throws Exception {
    put("f", Data.utf8("found"));
    ProcessBuilder cat = Programs.command(Programs.commandLine(), "cat", "s3://" + bucket + "/f");
    Map<String, String> variables =
        Map.of(
            "AWS_ENDPOINT_URL_S3",
            relay.endpoint().toString(),
            "AWS_REGION",
            S3Server.REGION,
            "AWS_ACCESS_KEY_ID",
            S3Server.ACCESS_KEY,
            "AWS_SECRET_ACCESS_KEY",
            S3Server.SECRET);
    cat.environment().putAll(variables);
    assertThat(Programs.run(cat, new byte[0]).succeeded().out).isEqualTo("found");
    cat.environment()
        .keySet()
        .removeAll(Set.of("AWS_REGION", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"));
    assertThat(Programs.run(cat, new byte[0]).err)
        .contains("no usable credentials")
        .hasLineCount(1);
    cat.environment()
        .put(
            "AWS_CONFIG_FILE",
            Files.writeString(
                    home.resolve("config"),
                    String.format(
                        "[profile"
                            + " work]%nregion=%s%naws_access_key_id=%s%naws_secret_access_key=%s%n",
                        S3Server.REGION, S3Server.ACCESS_KEY, S3Server.SECRET))
                .toString());
    cat.command().add("-Dspillway.s3.profile=work");
    assertThat(Programs.run(cat, new byte[0]).succeeded().out).isEqualTo("found");
  }

  @Test
  void aBucketInAnotherRegionIsFollowed() throws IOException {
    relay.rule(
        request ->
            request.headers().get("authorization").contains("/" + S3Server.REGION + "/")
                ? Relay.Action.PASS
                : new Relay.Answer(
                    301,
                    Map.of("x-amz-bucket-region", S3Server.REGION),
                    "<Error><Code>PermanentRedirect</Code></Error>"));
    assertThat(Files.readString(Files.writeString(open("region", "ap-south-1").resolve("f"), "x")))
        .isEqualTo("x");
  }

  @Test
  void aDirectoryMayHaveAPercentSignInItsName() throws IOException {
    Files.createFile(Files.createDirectory(root.resolve("100%")).resolve("f"));
    assertThat(Data.walk(open())).containsExactly("100%/", "100%/f");
  }
}
