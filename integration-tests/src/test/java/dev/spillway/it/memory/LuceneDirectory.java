package dev.spillway.it.memory;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.tests.store.BaseDirectoryTestCase;
import org.apache.lucene.tests.util.LuceneTestCase;

/** Lucene's own tests of a directory, with its temporary files in another file system. */
public abstract class LuceneDirectory extends BaseDirectoryTestCase {
  /** Lucene has no setting for this: it takes its base from the default file system. */
  static void moveTemporaryFilesTo(FileSystem fileSystem)
      throws IOException, ReflectiveOperationException {
    Field ruleField = LuceneTestCase.class.getDeclaredField("tempFilesCleanupRule");
    ruleField.setAccessible(true);
    Object rule = ruleField.get(null);
    Field base = rule.getClass().getDeclaredField("tempDirBase");
    base.setAccessible(true);
    base.set(rule, Files.createDirectory(fileSystem.getPath("/lucene")));
  }

  @Override
  protected Directory getDirectory(Path path) throws IOException {
    assertTrue(path.toString(), path.toString().startsWith("/lucene/"));
    return new NIOFSDirectory(path);
  }
}
