/** From text to paths: escaping, the table of schemes, and URLs. */
@NullMarked
package dev.spillway.internal.uri;

import org.jspecify.annotations.NullMarked;
