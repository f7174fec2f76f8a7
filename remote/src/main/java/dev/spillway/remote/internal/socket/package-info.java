/**
 * What the connections of several schemes share: a server's host and port, and a time-out on
 * writes.
 */
@NullMarked
package dev.spillway.remote.internal.socket;

import org.jspecify.annotations.NullMarked;
