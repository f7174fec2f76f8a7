package dev.spillway.settings;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.base.error.Spelling;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a file system, or the parameters of a filter.
 *
 * <p>Values may be typed or text ({@code 8MiB}, {@code 500ms}, {@code true}). The keys that a
 * scheme or filter asks for while it is being made are the keys that it accepts: any other is
 * refused afterwards, with the nearest accepted one. A bad value is an {@link
 * IllegalArgumentException} that names the key and what it takes.
 *
 * <p>An instance is used by one thread.
 */
public final class Settings {
  private static final Pattern AMOUNT = Pattern.compile("(\\d{1,19}(?:\\.\\d{1,9})?) ?([a-z]*)");

  private final String owner;
  private final Map<String, Object> values;
  private final Set<String> accepted = new TreeSet<>();

  private Settings(String owner, Map<String, Object> values) {
    this.owner = owner;
    this.values = values;
  }

  /** Returns settings that hold {@code values}; errors about them start with {@code owner}. */
  public static Settings of(String owner, Map<String, ?> values) {
    Map<String, Object> copy = new LinkedHashMap<>();
    values.forEach(
        (key, value) -> {
          if (value == null) {
            throw new IllegalArgumentException(
                owner + ": \"" + key + "\" is null; leave it out instead");
          }
          copy.put(key, value);
        });
    return new Settings(owner, copy);
  }

  /** Returns the value as it was given, or null. */
  public @Nullable Object value(String key) {
    accepted.add(key);
    return values.get(key);
  }

  /**
   * Returns a value that is a {@code type}, or text that {@code parser} turns into one; null if the
   * key is absent.
   *
   * @param expected what the key takes, for the error when the parser throws or returns null
   */
  public <T> @Nullable T value(
      String key, Class<T> type, String expected, Function<String, @Nullable T> parser) {
    Object value = value(key);
    if (value == null || type.isInstance(value)) {
      return type.cast(value);
    }
    T parsed;
    try {
      parsed = parser.apply(value.toString().strip());
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      parsed = null;
    }
    if (parsed == null) {
      throw invalid(key, expected);
    }
    return parsed;
  }

  /** Returns text, or null. The value never appears in an error, so this suits secrets. */
  public @Nullable String text(String key) {
    Object value = value(key);
    if (value instanceof char[] characters) {
      return new String(characters);
    }
    return value == null ? null : value.toString();
  }

  /** Returns {@code true} or {@code false}. */
  public boolean flag(String key, boolean fallback) {
    Map<String, Boolean> words = Map.of("true", true, "false", false);
    return requireNonNullElse(
        value(key, Boolean.class, "true or false", text -> words.get(lower(text))), fallback);
  }

  /** Returns a whole number from {@code min} to {@code max}. */
  public int integer(String key, int fallback, int min, int max) {
    String expected = "a whole number from " + min + " to " + max;
    Integer value = value(key, Integer.class, expected, Integer::valueOf);
    if (value != null && (value < min || value > max)) {
      throw invalid(key, expected);
    }
    return requireNonNullElse(value, fallback);
  }

  /** Returns a number of bytes. {@code KiB} and {@code K} count in 1,024s, {@code KB} in 1,000s. */
  public long size(String key, long fallback) {
    String expected = "a size such as 65536, 512KiB or 8MiB";
    Long value = value(key, Long.class, expected, text -> amount(text, Settings::bytesIn));
    if (value != null && value < 0) {
      throw invalid(key, expected);
    }
    return requireNonNullElse(value, fallback);
  }

  /**
   * Returns a duration that is not negative. Its unit is {@code ns}, {@code us}, {@code ms}, {@code
   * s}, {@code m} or {@code h}, or it is written as {@link Duration#parse} takes it.
   */
  public Duration duration(String key, Duration fallback) {
    String expected = "a duration with its unit, such as 500ms, 30s or 5m";
    Duration value = value(key, Duration.class, expected, Settings::parseDuration);
    if (value != null && (value.isNegative() || value.toDays() > 36_500)) {
      throw invalid(key, expected);
    }
    return requireNonNullElse(value, fallback);
  }

  /** Returns the constant that the value names, in any case. */
  public <E extends Enum<E>> E choice(String key, E fallback) {
    Class<E> type = fallback.getDeclaringClass();
    String expected = "one of " + lower(EnumSet.allOf(type).toString());
    return requireNonNullElse(
        value(key, type, expected, text -> Enum.valueOf(type, text.toUpperCase(Locale.ROOT))),
        fallback);
  }

  /** Returns the error for a value that {@code key} does not take. */
  public IllegalArgumentException invalid(String key, String expected) {
    Object value = values.get(key);
    String found;
    if (value == null) {
      found = "is missing";
    } else if (value instanceof String || value instanceof Number || value instanceof Duration) {
      // A URL may carry a password.
      found = "is \"" + value.toString().replaceAll("[^/\\s]*@", "***@") + "\"";
    } else {
      found = "is a " + value.getClass().getSimpleName();
    }
    return new IllegalArgumentException(
        owner + ": " + key + " " + found + "; it takes " + expected);
  }

  /** Refuses every key that nothing has asked for. */
  public void rejectUnknown() {
    for (String key : values.keySet()) {
      if (!accepted.contains(key)) {
        throw new IllegalArgumentException(
            owner + ": unknown key \"" + key + "\"" + Spelling.suggest(key, accepted));
      }
    }
  }

  private static @Nullable Duration parseDuration(String text) {
    if (lower(text).startsWith("p")) {
      return Duration.parse(text);
    }
    Long nanos = text.equals("0") ? Long.valueOf(0) : amount(text, Settings::nanosIn);
    return nanos == null ? null : Duration.ofNanos(nanos);
  }

  private static @Nullable Long amount(String text, ToLongFunction<String> unit) {
    Matcher match = AMOUNT.matcher(lower(text));
    if (!match.matches()) {
      return null;
    }
    BigDecimal factor = BigDecimal.valueOf(unit.applyAsLong(match.group(2)));
    return new BigDecimal(match.group(1)).multiply(factor).toBigInteger().longValueExact();
  }

  private static long bytesIn(String unit) {
    if (unit.isEmpty() || unit.equals("b")) {
      return 1;
    }
    if (!unit.matches("[kmgt](i?b)?")) {
      throw new IllegalArgumentException(unit);
    }
    return (long) Math.pow(unit.length() == 2 ? 1000 : 1024, "kmgt".indexOf(unit.charAt(0)) + 1);
  }

  private static long nanosIn(String unit) {
    return switch (unit) {
      case "ns" -> 1;
      case "us" -> TimeUnit.MICROSECONDS.toNanos(1);
      case "ms" -> TimeUnit.MILLISECONDS.toNanos(1);
      case "s" -> TimeUnit.SECONDS.toNanos(1);
      case "m", "min" -> TimeUnit.MINUTES.toNanos(1);
      case "h" -> TimeUnit.HOURS.toNanos(1);
      default -> throw new IllegalArgumentException(unit);
    };
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
