/** The one parser for file system settings and filter parameters. */
@NullMarked
package dev.spillway.settings;

import org.jspecify.annotations.NullMarked;
