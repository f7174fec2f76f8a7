package dev.spillway.internal.storage;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a directory, each equal to {@code directory.resolve(name)}. Used by one thread at
 * a time.
 */
public interface Listing extends Closeable {
  /** Returns the next entry, or null after the last. */
  @Nullable Path next() throws IOException;

  /**
   * Returns the labels of what is stored here but has been left out so far, because no path can
   * name it.
   */
  default List<String> skipped() {
    return List.of();
  }

  /** Returns the error for a label that was {@link #skipped}. */
  static FileSystemException unnamable(String label) {
    return new FileSystemException(label, null, "no path can name it");
  }

  /** Returns the way to the entries through the open directory, or null if there are only paths. */
  default @Nullable Anchor anchor() {
    return null;
  }

  @Override
  default void close() throws IOException {}

  static Listing of(Path directory, Iterable<String> names) {
    Iterator<String> rest = names.iterator();
    return () -> rest.hasNext() ? directory.resolve(rest.next()) : null;
  }

  /** Returns the entries of a directory stream, which it then owns. */
  static Listing of(DirectoryStream<Path> stream) {
    Iterator<Path> rest = stream.iterator();
    return new Listing() {
      @Override
      public @Nullable Path next() throws IOException {
        try {
          return rest.hasNext() ? rest.next() : null;
        } catch (DirectoryIteratorException e) {
          throw requireNonNull(e.getCause());
        }
      }

      @Override
      public void close() throws IOException {
        stream.close();
      }
    };
  }

  /** Returns the same entries, with an anchor that is good until the listing is closed. */
  default Listing anchored(@Nullable Anchor anchor) {
    return derive(entry -> entry, anchor);
  }

  /** Returns other paths for the entries. The anchor stays, and so takes the same names. */
  default Listing map(UnaryOperator<Path> mapping) {
    return derive(mapping, anchor());
  }

  private Listing derive(UnaryOperator<Path> mapping, @Nullable Anchor anchor) {
    Listing source = this;
    return new Listing() {
      @Override
      public @Nullable Path next() throws IOException {
        Path entry = source.next();
        return entry == null ? null : mapping.apply(entry);
      }

      @Override
      public List<String> skipped() {
        return source.skipped();
      }

      @Override
      public @Nullable Anchor anchor() {
        return anchor;
      }

      @Override
      public void close() throws IOException {
        source.close();
      }
    };
  }

  /** Reads the rest and closes. */
  default List<Path> toList() throws IOException {
    try (Listing listing = this) {
      List<Path> entries = new ArrayList<>();
      for (Path entry; (entry = listing.next()) != null; ) {
        entries.add(entry);
      }
      return entries;
    }
  }
}
