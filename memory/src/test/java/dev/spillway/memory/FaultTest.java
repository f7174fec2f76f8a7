package dev.spillway.memory;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.fixture.Data;
import dev.spillway.memory.fault.Fault;
import dev.spillway.memory.fault.Operation;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class FaultTest extends OnBoth {
  @Test
  void aWriteFailsAfterExactlySoManyBytes() throws IOException {
    try (Closeable fault =
        MemoryFileSystems.inject(
            root.getFileSystem(), Fault.of(Operation.WRITE).on("*.log").afterBytes(5))) {
      Files.writeString(root.resolve("other"), "0123456789");
      assertThatThrownBy(() -> Files.copy(root.resolve("other"), root.resolve("copy.log")))
          .hasMessage("/copy.log: Input/output error (injected)");
    }
    try (Closeable fault =
        MemoryFileSystems.inject(root.getFileSystem(), Fault.of(Operation.WRITE).afterBytes(5))) {
      assertThatThrownBy(() -> Files.writeString(root.resolve("a.log"), "0123456789"))
          .isInstanceOf(IOException.class);
    }
    assertThat(Files.readString(Files.writeString(root.resolve("a.log"), "!", APPEND)))
        .isEqualTo("01234!");
  }

  @Test
  void aFilteredAppendThatFailsAsItOpensClosesTheFile() throws IOException {
    Files.setAttribute(root, "filter:codec", "gzip");
    MemoryFileSystems.inject(
        root.getFileSystem(), Fault.of(Operation.STAT, Operation.CLOSE).on("*.gz"));
    assertThatThrownBy(() -> Files.newOutputStream(root.resolve("a.gz"), CREATE_NEW, APPEND))
        .hasMessageContaining("injected")
        .satisfies(e -> assertThat(e.getSuppressed()).as("the fault in closing").hasSize(1));
  }

  @Test
  void aReadGivesItsBytesAndThenFails() throws IOException {
    try (InputStream in =
        Files.newInputStream(Files.writeString(root.resolve("f"), "0123456789"))) {
      MemoryFileSystems.inject(
          root.getFileSystem(),
          Fault.of(Operation.READ).afterBytes(3).throwing(path -> new EOFException("mine")));
      assertThat(in.read(new byte[9])).isEqualTo(3);
      assertThatThrownBy(in::read).isInstanceOf(EOFException.class).hasMessage("mine");
    }
  }

  @Test
  void everyOperationCanFailOnceAndHeal() throws IOException {
    for (Operation operation : Operation.values()) {
      MemoryFileSystems.inject(root.getFileSystem(), Fault.of(operation).times(1));
      assertThatThrownBy(() -> doEverything(root.resolve("first-" + operation)), operation.name())
          .hasMessageContaining("injected");
      doEverything(root.resolve("second-" + operation));
    }
  }

  private static void doEverything(Path directory) throws IOException {
    Path file = Files.writeString(Files.createDirectory(directory).resolve("f"), "x");
    try (FileChannel channel = FileChannel.open(file)) {
      channel.force(true);
    }
    assertThat(Files.readAllBytes(file)).hasSize((int) Files.size(file));
    Files.delete(
        Files.move(Files.copy(file, directory.resolve("copy")), directory.resolve("moved")));
    assertThat(Data.names(directory)).containsExactly("f");
  }
}
