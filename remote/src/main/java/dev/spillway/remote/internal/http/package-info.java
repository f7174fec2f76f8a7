/** {@code http:} and {@code https:}, read-only. */
@NullMarked
package dev.spillway.remote.internal.http;

import org.jspecify.annotations.NullMarked;
