/** The shared machinery, filters, and the schemes filter:, mount:, archive:, io: and data:. */
module dev.spillway.provider {
  requires transitive org.jspecify;
  requires org.apache.commons.compress;
  requires static com.exceptionfactory.jagged;
  requires static com.exceptionfactory.jagged.framework;
  requires static com.exceptionfactory.jagged.x25519;
  requires static com.github.luben.zstd_jni;
  requires static org.lz4.java;
  requires static org.tukaani.xz;

  exports dev.spillway;
  exports dev.spillway.filter;
  exports dev.spillway.settings;
  exports dev.spillway.store;
  exports dev.spillway.internal.attribute to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.chain to
      dev.spillway.memory;
  exports dev.spillway.internal.channel to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.error to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.filtering to
      dev.spillway.memory;
  exports dev.spillway.internal.nio to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.object to
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.spill to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.storage to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.task to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.transfer to
      dev.spillway.s3,
      dev.spillway.remote;
  exports dev.spillway.internal.uri to
      dev.spillway.memory,
      dev.spillway.s3,
      dev.spillway.remote;

  uses dev.spillway.filter.FilterProvider;
  uses java.nio.file.spi.FileSystemProvider;

  provides java.nio.file.spi.FileSystemProvider with
      dev.spillway.internal.view.FilterSchemeProvider,
      dev.spillway.internal.view.MountProvider,
      dev.spillway.internal.archive.ArchiveProvider,
      dev.spillway.internal.process.IoProvider,
      dev.spillway.internal.process.DataProvider;
  provides java.net.spi.URLStreamHandlerProvider with
      dev.spillway.internal.uri.UrlHandlers;
}
