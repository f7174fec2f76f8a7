/**
 * JUnit Jupiter support: a fresh file system for each test, a {@code @TempDir} factory, and
 * captured output.
 */
@NullMarked
package dev.spillway.memory.junit;

import org.jspecify.annotations.NullMarked;
