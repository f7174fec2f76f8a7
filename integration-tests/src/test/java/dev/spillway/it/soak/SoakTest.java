package dev.spillway.it.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.fixture.Programs;
import dev.spillway.it.fixture.S3Server;
import dev.spillway.it.fixture.SftpServer;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Runs {@link Soak} in a process of its own, so that the servers are not measured with it. */
@Tag("soak")
class SoakTest {
  @Test
  @Timeout(value = 20, unit = TimeUnit.MINUTES)
  void everyAcknowledgedWriteReadsBackAndNothingLeaks() throws Exception {
    S3Server s3 = S3Server.shared();
    SftpServer sftp = SftpServer.shared();
    String bucket = s3.newBucket();
    System.out.println(
        Programs.run(
                Programs.withJar(
                    Soak.class,
                    "-Xmx512m",
                    Programs.properties("s3", s3.settings()),
                    Programs.properties("sftp", sftp.settings()),
                    "-Dsoak.sftp=" + sftp.uri()),
                bucket,
                Long.getLong("soak.seconds", 300),
                Long.getLong("soak.seed", 1),
                System.getProperty("soak.only", ".*"))
            .succeeded()
            .out);
    assertThat(s3.sdk.listMultipartUploads(request -> request.bucket(bucket)).uploads()).isEmpty();
  }
}
