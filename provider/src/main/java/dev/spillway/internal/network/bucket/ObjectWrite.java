package dev.spillway.internal.network.bucket;

import java.nio.file.OpenOption;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How an object is to be written.
 *
 * @param onlyIfAbsent whether the key must be free
 * @param onlyIfStill the version that must still be there
 * @param model the object whose metadata the new one keeps
 * @param mark a random value to store with it, by which a retry knows its own work; or empty
 * @param modelIn the bucket of {@code model}, or null for the one that is written to
 */
public record ObjectWrite(
    String key,
    boolean onlyIfAbsent,
    @Nullable ObjectInfo onlyIfStill,
    @Nullable ObjectInfo model,
    String mark,
    List<OpenOption> options,
    @Nullable BucketClient modelIn) {
  /** The name of the user metadata that holds the mark. */
  public static final String MARK = "spillway-write";

  /** Returns a write without a condition, a model or a mark. */
  public static ObjectWrite to(String key, List<OpenOption> options) {
    return new ObjectWrite(key, false, null, null, "", options, null);
  }

  /** Returns the write that changes a version: it keeps its metadata, and must still find it. */
  public static ObjectWrite changing(ObjectInfo old, List<OpenOption> options) {
    return new ObjectWrite(old.key(), false, old, old, "", options, null);
  }

  public boolean isConditional() {
    return onlyIfAbsent || onlyIfStill != null;
  }

  /** Returns this write with a random mark, unless it has one. */
  public ObjectWrite marked() {
    return mark.isEmpty() ? marked(UUID.randomUUID().toString()) : this;
  }

  public ObjectWrite marked(String given) {
    return new ObjectWrite(key, onlyIfAbsent, onlyIfStill, model, given, options, modelIn);
  }

  ObjectWrite ifAbsent() {
    return onCondition(true, null);
  }

  public ObjectWrite onCondition(boolean absent, @Nullable ObjectInfo still) {
    return new ObjectWrite(key, absent, still, model, mark, options, modelIn);
  }

  public ObjectWrite modelledOn(@Nullable ObjectInfo object) {
    return modelledOn(object, null);
  }

  ObjectWrite modelledOn(@Nullable ObjectInfo object, @Nullable BucketClient in) {
    return new ObjectWrite(key, onlyIfAbsent, onlyIfStill, object, mark, options, in);
  }
}
