package dev.spillway.internal.job.lend;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spillway.conflict.FileChangedException;
import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.ContentOutputStream;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.layer.FilteringStorage;
import dev.spillway.internal.job.copy.CopyRouter;
import dev.spillway.internal.network.ChecksumKind;
import dev.spillway.internal.network.bucket.BucketStorage;
import dev.spillway.internal.storage.CopyMode;
import dev.spillway.internal.storage.KeptAttributes;
import dev.spillway.internal.storage.OpenMode;
import dev.spillway.internal.storage.Storage;
import dev.spillway.internal.storage.StoragePath;
import dev.spillway.internal.storage.open.NameLocks;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The file behind a local copy, and the version that the copy came from. Its owner guards it. */
public final class Original {
  /** Makes the last check and the replacement one step for the copies in this JVM. */
  private static final NameLocks REPLACING = new NameLocks();

  private final StoragePath file;
  private boolean exists;

  /** Of the stored bytes. A size and a time can stay the same through a change. */
  private String checksum = "";

  /** An object's version, which spares reading it again. */
  private @Nullable String version;

  public Original(Path path) {
    file = StoragePath.of(path);
  }

  /** Writes the file to {@code local}, if it exists. */
  public void fetch(Path local) throws IOException {
    StoredForm form = StoredForm.of(file);
    InputStream stored;
    try {
      // Asked first: a change before the read then fails the commit, and is never overwritten.
      if (file.bottom(true).storage() instanceof BucketStorage && !file.traits().readOnly()) {
        version = file.fingerprint();
      }
      stored = form.open();
    } catch (NoSuchFileException e) {
      if (file.traits().readOnly()) {
        throw Failures.renamed(e, form.label());
      }
      return;
    }
    try (DigestInputStream summed = new DigestInputStream(stored, sha256());
        InputStream decoded = form.decoding(keptOpen(summed))) {
      Contents.store(decoded, Files.newOutputStream(local, CREATE_NEW));
      checksum = finish(summed);
      exists = true;
    }
  }

  /** Replaces the file with {@code local}, unless it has changed since it was fetched or stored. */
  public void store(Path local) throws IOException {
    file.storage().checkWritable(file.path());
    StoredForm form = StoredForm.of(file);
    try (InputStream content = Files.newInputStream(local)) {
      FilteringStorage.beforeChange(file);
      try {
        checksum =
            form.bytes().traits().storesAtClose() ? upload(form, content) : rename(form, content);
      } catch (FileAlreadyExistsException | FileChangedException e) {
        throw Failures.causedBy(changed(), e);
      } catch (NoSuchFileException e) {
        throw exists ? Failures.causedBy(changed(), e) : e;
      }
      exists = true;
      // The version that a question would give now may already be another writer's.
      version = null;
    }
  }

  /** On an object store, the channel's write is conditional on the version that it opened. */
  private String upload(StoredForm form, InputStream content) throws IOException {
    StoragePath target = form.bytes();
    boolean conditional = target.bottom(true).storage().keeper() instanceof BucketStorage;
    OpenMode mode = OpenMode.forChannel(exists ? List.of(WRITE) : List.of(WRITE, CREATE_NEW));
    Content channel = target.storage().open(target.path(), mode);
    try {
      String seen = conditional && !exists ? null : requireUnchanged(form);
      channel.truncate(0);
      String sum = write(form, content, new ContentOutputStream(channel, false, false));
      if (conditional) {
        channel.close();
      } else {
        ifStill(seen, channel);
      }
      return sum;
    } catch (Throwable e) {
      Failures.cleanUp(e, channel::abandon);
      throw e;
    }
  }

  /** Where writes show at once, the old file stays until the new one is whole. */
  private String rename(StoredForm form, InputStream content) throws IOException {
    String seen = requireUnchanged(form);
    Storage storage = form.bytes().storage();
    Path path = form.bytes().path();
    StoragePath target = form.bytes().at(exists ? storage.realPath(path, true) : path);
    StoragePath spare = target.at(CopyRouter.spareName(target.path()));
    OpenMode creating =
        OpenMode.forOutput(CREATE_NEW)
            .with(exists ? KeptAttributes.atCreation(target, target, "---") : List.of());
    OutputStream out = storage.write(spare.path(), creating);
    try {
      String sum;
      try (out) {
        sum = write(form, content, out);
      }
      if (exists) {
        KeptAttributes.copyPermissions(target, spare);
      }
      CopyMode move = exists ? CopyMode.forMove(REPLACE_EXISTING) : CopyMode.forMove();
      ifStill(seen, () -> CopyRouter.run(spare, target, move));
      return sum;
    } catch (Throwable e) {
      Failures.cleanUp(e, () -> storage.delete(spare.path()));
      throw e;
    }
  }

  /** Returns the fingerprint of the unchanged file, or null if it is still missing. */
  private @Nullable String requireUnchanged(StoredForm form) throws IOException {
    String now = fingerprint();
    if (exists != (now != null)
        || (exists
            && (version != null ? !version.equals(now) : !checksum.equals(checksum(form))))) {
      throw changed();
    }
    return now;
  }

  private void ifStill(@Nullable String seen, Closeable replacement) throws IOException {
    StoragePath bottom = file.bottom(true);
    REPLACING.holding(
        List.of(Failures.label(bottom.storage().canonical(bottom.path(), true))),
        () -> {
          if (!Objects.equals(seen, fingerprint())) {
            throw changed();
          }
          replacement.close();
          return true;
        });
  }

  private @Nullable String fingerprint() throws IOException {
    try {
      return file.fingerprint();
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  private FileChangedException changed() {
    return new FileChangedException(
        Failures.label(file.path()),
        "another writer has changed it since it was copied to disk; nothing was stored");
  }

  private static String write(StoredForm form, InputStream content, OutputStream stored)
      throws IOException {
    DigestOutputStream summed = new DigestOutputStream(stored, sha256());
    Contents.store(content, form.encoding(summed));
    return HexFormat.of().formatHex(summed.getMessageDigest().digest());
  }

  private static String checksum(StoredForm form) throws IOException {
    try (DigestInputStream summed = new DigestInputStream(form.open(), sha256())) {
      return finish(summed);
    }
  }

  private static String finish(DigestInputStream summed) throws IOException {
    Contents.copy(summed, OutputStream.nullOutputStream());
    return HexFormat.of().formatHex(summed.getMessageDigest().digest());
  }

  /** A filter may stop, and close its source, before the stored bytes end. */
  private static InputStream keptOpen(InputStream in) {
    return new FilterInputStream(in) {
      @Override
      public void close() {}
    };
  }

  /** A CRC would not do: all files that end in their own have the same. */
  private static MessageDigest sha256() {
    return ChecksumKind.SHA256.newDigest();
  }
}
