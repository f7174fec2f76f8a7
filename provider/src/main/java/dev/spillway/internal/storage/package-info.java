/**
 * What a scheme implements: {@link dev.spillway.internal.storage.Storage}, which gets checked
 * arguments and parsed options.
 */
@NullMarked
package dev.spillway.internal.storage;

import org.jspecify.annotations.NullMarked;
