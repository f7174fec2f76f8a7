package dev.spillway.filter;

import dev.spillway.settings.Settings;
import java.util.ServiceLoader;

/** Gives a filter a name for use in chains. Found through {@link ServiceLoader}. */
public interface FilterProvider {
  /** Returns the name: letters, digits, {@code .}, {@code -} and {@code _}. */
  String name();

  /**
   * Returns the filter, or a {@link Codec}, when a chain that names it is set. A parameter that
   * this method does not ask for is refused.
   */
  Filter create(Settings parameters);
}
