package dev.spillway.internal.base.error;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.conflict.FileChangedException;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.nio.file.ReadOnlyFileSystemException;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Makes the exceptions that name a path. */
public final class Failures {
  public static final String IS_DIRECTORY = "Is a directory";
  public static final String NOT_DIRECTORY = "Not a directory";
  public static final String LINK_LOOP = "Too many levels of symbolic links";
  public static final String NO_SPACE = "No space left on device";

  private Failures() {}

  public static String label(Path path) {
    return path instanceof Labelled labelled ? labelled.label() : path.toString();
  }

  public static FileSystemException of(Path path, String reason) {
    return new FileSystemException(label(path), null, reason);
  }

  public static FileSystemException of(Path source, Path target, String reason) {
    return new FileSystemException(label(source), label(target), reason);
  }

  public static NoSuchFileException missing(Path path) {
    return new NoSuchFileException(label(path));
  }

  public static FileAlreadyExistsException exists(Path path) {
    return new FileAlreadyExistsException(label(path));
  }

  public static DirectoryNotEmptyException notEmpty(Path path) {
    return new DirectoryNotEmptyException(label(path));
  }

  public static AccessDeniedException denied(Path path) {
    return new AccessDeniedException(label(path));
  }

  public static UnsupportedOperationException unsupported(Path path, String reason) {
    return new UnsupportedOperationException(label(path) + ": " + reason);
  }

  /**
   * Returns the JDK's read-only exception, which takes no message, with one that names the path.
   */
  public static ReadOnlyFileSystemException readOnly(Path path) {
    String message = label(path) + ": the file system is read-only";
    return new ReadOnlyFileSystemException() {
      @Override
      public String getMessage() {
        return message;
      }
    };
  }

  /** Restores the thread's interrupt status and returns the exception to throw. */
  public static InterruptedIOException interrupted(String label) {
    Thread.currentThread().interrupt();
    return new InterruptedIOException(label + ": interrupted");
  }

  public static <T extends Throwable> T causedBy(T failure, Throwable cause) {
    failure.initCause(cause);
    return failure;
  }

  /** Returns the message, or the type where there is none. */
  public static String describe(Throwable failure) {
    return requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }

  /** Returns a failure of the same NIO type that names {@code label} in place of another file. */
  public static IOException renamed(IOException failure, String label) {
    if (failure instanceof InterruptedIOException || failure instanceof ClosedChannelException) {
      return failure;
    }
    String reason =
        failure instanceof FileSystemException named ? named.getReason() : describe(failure);
    FileSystemException renamed;
    if (failure instanceof NoSuchFileException || failure instanceof FileNotFoundException) {
      renamed = new NoSuchFileException(label, null, reason);
    } else if (failure instanceof AccessDeniedException) {
      renamed = new AccessDeniedException(label, null, reason);
    } else if (failure instanceof FileAlreadyExistsException) {
      renamed = new FileAlreadyExistsException(label, null, reason);
    } else if (failure instanceof DirectoryNotEmptyException) {
      renamed = new DirectoryNotEmptyException(label);
    } else if (failure instanceof NotDirectoryException) {
      renamed = new NotDirectoryException(label);
    } else if (failure instanceof FileChangedException) {
      renamed = new FileChangedException(label, reason);
    } else if (failure instanceof NotLinkException) {
      renamed = new NotLinkException(label, null, reason);
    } else if (failure instanceof AtomicMoveNotSupportedException) {
      renamed = new AtomicMoveNotSupportedException(label, null, reason);
    } else {
      renamed = new FileSystemException(label, null, reason);
    }
    return causedBy(renamed, failure);
  }

  /** Runs a clean-up step after {@code failure}, which keeps a second failure as suppressed. */
  public static void cleanUp(Throwable failure, @Nullable Closeable step) {
    try {
      if (step != null) {
        step.close();
      }
    } catch (IOException | RuntimeException second) {
      if (!second.equals(failure)) {
        failure.addSuppressed(second);
      }
    }
  }

  /** Closes everything in order, then throws the first failure with the others suppressed. */
  public static void closeAll(Iterable<? extends Closeable> resources) throws IOException {
    Iterator<? extends Closeable> rest = resources.iterator();
    try {
      while (rest.hasNext()) {
        rest.next().close();
      }
    } catch (IOException | RuntimeException e) {
      rest.forEachRemaining(resource -> cleanUp(e, resource));
      throw e;
    }
  }
}
