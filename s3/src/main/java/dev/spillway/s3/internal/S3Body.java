package dev.spillway.s3.internal;

import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.bytes.spill.SpillBuffer;
import dev.spillway.internal.network.ChecksumKind;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import software.amazon.awssdk.core.sync.RequestBody;

/**
 * The bytes of a put or a part, whose checksums are taken once for all attempts. Used by one thread
 * at a time.
 */
final class S3Body {
  private final SpillBuffer bytes;
  private final Map<ChecksumKind, String> checksums = new EnumMap<>(ChecksumKind.class);

  S3Body(SpillBuffer bytes) {
    this.bytes = bytes;
  }

  long size() {
    return bytes.size();
  }

  String checksum(ChecksumKind kind) throws IOException {
    String value = checksums.get(kind);
    if (value == null) {
      value = kind.of(bytes);
      checksums.put(kind, value);
    }
    return value;
  }

  RequestBody forSdk(String contentType) {
    return RequestBody.fromContentProvider(() -> Contents.reader(bytes), bytes.size(), contentType);
  }
}
