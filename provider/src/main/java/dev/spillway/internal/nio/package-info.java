/**
 * The face that the JDK sees: one provider, one file system and two kinds of path for every scheme.
 */
@NullMarked
package dev.spillway.internal.nio;

import org.jspecify.annotations.NullMarked;
