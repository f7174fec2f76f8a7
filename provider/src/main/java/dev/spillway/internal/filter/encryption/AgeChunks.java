package dev.spillway.internal.filter.encryption;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.exceptionfactory.jagged.RecipientStanzaReader;
import com.exceptionfactory.jagged.framework.crypto.CipherKey;
import com.exceptionfactory.jagged.framework.crypto.PayloadIvParameterSpec;
import com.exceptionfactory.jagged.framework.crypto.StandardByteBufferCipherFactory;
import com.exceptionfactory.jagged.framework.format.StandardPayloadKeyReader;
import dev.spillway.internal.bytes.channel.Content;
import dev.spillway.internal.bytes.channel.Contents;
import dev.spillway.internal.filter.index.BlockContent;
import dev.spillway.internal.filter.index.IndexedDecoder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An age file from any chunk on. Jagged opens the header, counts the nonce and decrypts; this only
 * says where a chunk lies.
 */
final class AgeChunks extends BlockContent {
  private static final int CHUNK = 64 << 10;
  private static final int TAG = 16;

  private final Content stored;
  private final CipherKey key;
  private final long first;
  private final long payload;
  private final int count;

  /** Jagged's nonce only counts upward, so it is kept for the next chunk. */
  private PayloadIvParameterSpec nonce = new PayloadIvParameterSpec();

  private int nonceAt;

  private AgeChunks(Content stored, CipherKey key, long first) throws IOException {
    this.stored = stored;
    this.key = key;
    this.first = first;
    this.payload = stored.size() - first;
    this.count = Math.toIntExact((payload + CHUNK + TAG - 1) / (CHUNK + TAG));
  }

  /** Returns null for armour, and for whatever a read from the start will refuse with its cause. */
  static @Nullable BlockContent find(Content stored, List<RecipientStanzaReader> identities)
      throws IOException {
    if (!new String(IndexedDecoder.head(stored), US_ASCII).startsWith(AgeHeader.VERSION)) {
      return null;
    }
    ByteBuffer header = Contents.bytesAt(stored, 0, CHUNK);
    CipherKey key;
    try {
      key = new StandardPayloadKeyReader().getPayloadKey(header, identities);
    } catch (GeneralSecurityException | IOException | RuntimeException e) {
      return null;
    }
    AgeChunks chunks = new AgeChunks(stored, key, header.position());
    // Only the chunk of an empty file is empty.
    return chunks.count > 0 && chunks.length(chunks.count - 1) >= Math.min(1, chunks.count - 1)
        ? chunks
        : null;
  }

  @Override
  protected int count() {
    return count;
  }

  @Override
  protected long start(int block) {
    return block == count ? payload - (long) TAG * count : (long) CHUNK * block;
  }

  /** The last chunk is sealed as the last, which proves the size. */
  @Override
  protected int[] doubted() {
    return new int[] {count - 1};
  }

  @Override
  protected InputStream decode(int block) throws IOException {
    if (block < nonceAt) {
      nonce = new PayloadIvParameterSpec();
      nonceAt = 0;
    }
    for (; nonceAt < block; nonceAt++) {
      nonce.incrementInitializationVector();
    }
    if (block == count - 1) {
      nonce.setLastChunkFlag();
    }
    ByteBuffer sealed =
        Contents.bytesAt(stored, first + (long) block * (CHUNK + TAG), (int) length(block) + TAG);
    ByteBuffer plain = ByteBuffer.allocate(CHUNK);
    try {
      new StandardByteBufferCipherFactory()
          .newByteBufferDecryptor(key, nonce)
          .decrypt(sealed, plain);
    } catch (GeneralSecurityException e) {
      throw new IOException(
          "not an intact age file: chunk " + block + " is changed or cut short", e);
    }
    return new ByteArrayInputStream(plain.array(), 0, plain.position());
  }

  @Override
  public synchronized void close() throws IOException {
    super.close();
    key.destroy();
  }
}
