package dev.spillway.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.Spillway;
import dev.spillway.fixture.Data;
import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.S3Server;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Projects outside the checkout, built by Maven from the library jars and their poms. */
class ConsumerTest {
  private static final String VERSION = System.getProperty("version");

  @TempDir Path folder;

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  /**
   * Offers this build as a repository, under a version of its own so that no earlier copy is used.
   */
  private String publish() throws IOException {
    String version = VERSION + "-" + Data.uniqueName();
    for (String module : List.of("parent", "provider", "memory", "s3")) {
      Path source = Data.CHECKOUT.resolve(module.equals("parent") ? "" : module);
      String base =
          String.format(
              "repository/dev/spillway/spillway-%s/%s/spillway-%1$s-%2$s", module, version);
      write(
          base + ".pom",
          Files.readString(source.resolve("pom.xml"))
              .replaceFirst(
                  Pattern.quote("<version>" + VERSION + "<"), "<version>" + version + "<"));
      if (!module.equals("parent")) {
        Files.copy(
            source.resolve("target/spillway-" + module + "-" + VERSION + ".jar"),
            folder.resolve(base + ".jar"));
      }
    }
    return version;
  }

  /**
   * Builds {@code app.Main} with the one dependency, and returns the path of its jar and libraries.
   */
  private String build(String module, String body, boolean named, String plugins) throws Exception {
    String version = publish();
    write(
        "pom.xml",
        """
        <project>
          <modelVersion>4.0.0</modelVersion>
          <groupId>example</groupId><artifactId>app</artifactId><version>1</version>
          <properties><maven.compiler.release>17</maven.compiler.release></properties>
          <repositories><repository><id>this-build</id><url>%s</url></repository></repositories>
          <dependencies>
            <dependency><groupId>dev.spillway</groupId><artifactId>spillway-%s</artifactId><version>%s</version></dependency>
          </dependencies>
          <build><plugins>
            <plugin><artifactId>maven-resources-plugin</artifactId><version>3.5.0</version></plugin>
            <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.16.0</version></plugin>
            <plugin><artifactId>maven-surefire-plugin</artifactId><version>3.5.6</version></plugin>
            <plugin><artifactId>maven-jar-plugin</artifactId><version>3.5.1</version></plugin>
            <plugin><artifactId>maven-dependency-plugin</artifactId><version>3.11.0</version></plugin>
            %s
          </plugins></build>
        </project>
        """
            .formatted(folder.resolve("repository").toUri(), module, version, plugins));
    write(
        "src/main/java/app/Main.java",
        "package app; import dev.spillway.*; import java.net.URI; import java.nio.file.*; public"
            + " class Main { public static void main(String[] a) throws Exception { "
            + body
            + " } }");
    // So short a build ends before the optimizing compiler has paid for itself.
    write(".mvn/jvm.config", "-XX:TieredStopAtLevel=1");
    if (named) {
      write(
          "src/main/java/module-info.java", "module app { requires dev.spillway." + module + "; }");
    }
    Path local = Path.of(System.getProperty("maven.repository"));
    try {
      Programs.run(
              Programs.command(
                      Path.of(
                          System.getProperty("maven.home"),
                          "bin",
                          File.separatorChar == '/' ? "mvn" : "mvn.cmd"),
                      "-B",
                      "-q",
                      "-Dmaven.repo.local=" + local,
                      "package",
                      "dependency:copy-dependencies")
                  .directory(folder.toFile()),
              new byte[0])
          .succeeded();
    } finally {
      for (Path cached : Spillway.glob(local, "dev/spillway/*/" + version)) {
        Spillway.deleteTree(cached);
      }
    }
    return Stream.concat(
            Stream.of(folder.resolve("target/app-1.jar")),
            Spillway.glob(folder, "target/dependency/*").stream())
        .map(Path::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }

  private static List<String> outputOnBothPaths(String path, List<String> options)
      throws Exception {
    return List.of(
        Programs.run(Programs.JAVA, options, "-cp", path, "app.Main").succeeded().out,
        Programs.run(Programs.JAVA, options, "-p", path, "-m", "app/app.Main").succeeded().out);
  }

  @Test
  void memoryAloneWorksWithoutTheOptionalLibraries() throws Exception {
    String path =
        build(
            "memory",
            """
            Path file = Files.setAttribute(Path.of(URI.create("temp:///f.bz2")), "filter:codec", "auto|gzip");
            System.out.println(new String(Files.writeString(file, "works").toUri().toURL().openStream().readAllBytes()));
            for (String codec : new String[] {"xz", "zstd", "lz4", "age"}) {
              try { Spillway.filtered(file, codec); } catch (IllegalArgumentException e) { System.out.println(e.getMessage()); }
            }
            """,
            true,
            "");
    assertThat(path).doesNotContain("jupiter", "sdk-core", "zstd");
    assertThat(outputOnBothPaths(path, List.of()))
        .allSatisfy(
            output ->
                assertThat(output)
                    .containsSubsequence(
                        "works",
                        "org.tukaani:xz",
                        "com.github.luben:zstd-jni",
                        "at.yawk.lz4:lz4-java",
                        "com.exceptionfactory.jagged:jagged-x25519"));
  }

  @Test
  void s3AloneWorksWithOneHttpClient() throws Exception {
    String path =
        build(
            "s3",
            """
            Path file = Files.setAttribute(Path.of(URI.create("s3://%s/f")), "filter:codec", "gzip");
            System.out.print(Files.readString(Files.writeString(file, "works")));
            """
                .formatted(S3Server.shared().newBucket()),
            true,
            "");
    assertThat(path).doesNotContain("netty", "jimfs", "aws-crt", "apache-client");
    assertThat(outputOnBothPaths(path, Programs.properties("s3", S3Server.shared().settings())))
        .containsExactly("works", "works");
  }

  @Test
  void aSpringBootJarFindsItsSchemesThroughSpillway() throws Exception {
    build(
        "memory",
        """
        System.out.print(Files.readString(Files.writeString(Spillway.path("filter:codec=gzip/resource=mem:///f"), "works")));
        try { System.out.print(Path.of(URI.create("mem:///f"))); } catch (FileSystemNotFoundException e) { System.out.print(", unlike Path.of"); }
        """,
        false,
        "<plugin><groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId><version>3.5.16</version><executions><execution><goals><goal>repackage</goal></goals></execution></executions></plugin>");
    assertThat(
            Programs.run(Programs.JAVA, "-jar", folder.resolve("target/app-1.jar")).succeeded().out)
        .isEqualTo("works, unlike Path.of");
  }
}
