/** What is special to {@code http:} and {@code https:}: settings for one open. */
@NullMarked
package dev.spillway.remote;

import org.jspecify.annotations.NullMarked;
