package dev.spillway.internal.storage;

import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/** Basic attributes that a subclass adds to or changes. */
public abstract class ForwardingAttributes implements BasicFileAttributes {
  private final BasicFileAttributes basic;

  protected ForwardingAttributes(BasicFileAttributes basic) {
    this.basic = basic;
  }

  @Override
  public long size() {
    return basic.size();
  }

  @Override
  public FileTime lastModifiedTime() {
    return basic.lastModifiedTime();
  }

  @Override
  public FileTime lastAccessTime() {
    return basic.lastAccessTime();
  }

  @Override
  public FileTime creationTime() {
    return basic.creationTime();
  }

  @Override
  public boolean isRegularFile() {
    return basic.isRegularFile();
  }

  @Override
  public boolean isDirectory() {
    return basic.isDirectory();
  }

  @Override
  public boolean isSymbolicLink() {
    return basic.isSymbolicLink();
  }

  @Override
  public boolean isOther() {
    return basic.isOther();
  }

  @Override
  public @Nullable Object fileKey() {
    return basic.fileKey();
  }
}
