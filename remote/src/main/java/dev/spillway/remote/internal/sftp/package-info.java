/**
 * The {@code sftp:} scheme: version 3 of the protocol, with many requests under way on one
 * connection.
 *
 * <p>The SSH library's own SFTP client serves one thread and one file at a time, and reads names as
 * globs, so only its SSH is used.
 */
@NullMarked
package dev.spillway.remote.internal.sftp;

import org.jspecify.annotations.NullMarked;
