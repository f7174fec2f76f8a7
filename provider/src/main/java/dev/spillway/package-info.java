/**
 * What {@link java.nio.file.Files} has no method for: paths from typed text, trees, globs, filters
 * on open streams, and big text files.
 */
@NullMarked
package dev.spillway;

import org.jspecify.annotations.NullMarked;
