/** The schemes http:, https:, swift:, ftp:, ftps: and sftp:. */
module dev.spillway.remote {
  requires transitive dev.spillway.provider;
  requires com.fasterxml.jackson.jr.ob;
  requires com.jcraft.jsch;
  requires java.naming;
  requires jdk.net;
  requires org.apache.commons.net;
  requires org.apache.httpcomponents.client5.httpclient5;
  requires org.apache.httpcomponents.core5.httpcore5;
  requires org.slf4j;

  exports dev.spillway.remote;

  provides java.nio.file.spi.FileSystemProvider with
      dev.spillway.remote.internal.http.HttpProvider,
      dev.spillway.remote.internal.http.HttpProvider.Secure,
      dev.spillway.remote.internal.swift.SwiftProvider,
      dev.spillway.remote.internal.ftp.FtpProvider,
      dev.spillway.remote.internal.ftp.FtpProvider.Secure,
      dev.spillway.remote.internal.sftp.SftpProvider;
}
