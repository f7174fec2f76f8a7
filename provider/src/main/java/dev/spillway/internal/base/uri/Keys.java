package dev.spillway.internal.base.uri;

/** Paths as a store takes them: names joined by slashes, with the empty text as the root. */
public final class Keys {
  private Keys() {}

  public static String nameOf(String key) {
    return key.substring(key.lastIndexOf('/') + 1);
  }

  public static String parentOf(String key) {
    return key.substring(0, Math.max(0, key.lastIndexOf('/')));
  }

  public static String join(String directory, String name) {
    return directory.isEmpty() ? name : directory + "/" + name;
  }

  public static String beside(String key, String name) {
    return join(parentOf(key), name);
  }
}
