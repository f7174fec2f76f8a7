/** The schemes mem: and temp:, and their JUnit support. */
module dev.spillway.memory {
  requires transitive dev.spillway.provider;
  requires com.google.common;
  requires com.google.common.jimfs;
  requires java.logging;
  requires static org.junit.jupiter.api;

  exports dev.spillway.memory;
  exports dev.spillway.memory.fault;
  exports dev.spillway.memory.junit;

  opens dev.spillway.memory.junit to
      org.junit.platform.commons;

  provides java.nio.file.spi.FileSystemProvider with
      dev.spillway.memory.internal.MemProvider,
      dev.spillway.memory.internal.TempProvider;
}
