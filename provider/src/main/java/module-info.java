/** The shared machinery, filters, and the schemes filter:, mount:, archive:, io: and data:. */
module dev.spillway.provider {
  requires transitive org.jspecify;
  requires org.apache.commons.compress;
  requires static com.exceptionfactory.jagged;
  requires static com.exceptionfactory.jagged.framework;
  requires static com.exceptionfactory.jagged.x25519;
  requires static com.github.luben.zstd_jni;
  requires static dec;
  requires static jdk.jfr;
  requires static org.lz4.java;
  requires static org.tukaani.xz;
  requires static org.xerial.snappy;

  exports dev.spillway;
  exports dev.spillway.conflict;
  exports dev.spillway.filter;
  exports dev.spillway.job;
  exports dev.spillway.settings;
  exports dev.spillway.store;
  exports dev.spillway.internal.filter.chain to
      dev.spillway.memory;
  exports dev.spillway.internal.bytes.channel to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.base.error to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.filter.compression to
      dev.spillway.remote;
  exports dev.spillway.internal.filter.layer to
      dev.spillway.memory;
  exports dev.spillway.internal.nio to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.network.bucket to
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.network.emulation to
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.bytes.spill to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.storage to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.base.thread to
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.base.trace to
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.network.cache to
      dev.spillway.remote;
  exports dev.spillway.internal.network to
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.base.uri to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;

  uses dev.spillway.filter.FilterProvider;
  uses java.nio.file.spi.FileSystemProvider;

  provides java.nio.file.spi.FileSystemProvider with
      dev.spillway.internal.scheme.view.FilterSchemeProvider,
      dev.spillway.internal.scheme.mount.MountProvider,
      dev.spillway.internal.scheme.archive.ArchiveProvider,
      dev.spillway.internal.scheme.io.IoProvider,
      dev.spillway.internal.scheme.data.DataProvider;
  provides java.net.spi.URLStreamHandlerProvider with
      dev.spillway.internal.base.uri.UrlHandlers;
}
