/**
 * Everything below SFTP: connecting, verifying the host, logging in, and a stream of bytes each
 * way. No other package sees the SSH library.
 */
@NullMarked
package dev.spillway.remote.internal.ssh;

import org.jspecify.annotations.NullMarked;
