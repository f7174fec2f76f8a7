package dev.spillway.internal.filter.chain;

import dev.spillway.filter.Codec;
import dev.spillway.internal.filter.compression.AutoCodec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed chain. Two are equal when their text, without spaces, is. */
public final class Chain {
  static final String NONE_TEXT = "none";

  /** No chain here, so the one above applies. */
  public static final Chain UNSET = new Chain("", List.of());

  /** No filters, whatever is set above. */
  static final Chain NONE = new Chain(NONE_TEXT, List.of());

  private final String text;
  private final List<Step> steps;

  Chain(String text, List<Step> steps) {
    this.text = text;
    this.steps = List.copyOf(steps);
  }

  public static Chain parse(String text) {
    return new ChainParser(text).parse();
  }

  /** Parses a chain in which every filter must be a codec. */
  public static Chain parseCodecs(String text) {
    Chain chain = parse(text);
    for (Step step : chain.steps) {
      if (!(step.filter() instanceof Codec || step.filter() instanceof AutoCodec)) {
        throw new IllegalArgumentException(
            step.name()
                + " works one way only, so it is no codec; put it in filter:read or filter:write");
      }
    }
    return chain;
  }

  public List<Step> steps() {
    return steps;
  }

  public boolean isEmpty() {
    return steps.isEmpty();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Chain chain && text.equals(chain.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
