/** {@code ftp:} and {@code ftps:}, on the public store interface and commons-net. */
@NullMarked
package dev.spillway.remote.internal.ftp;

import org.jspecify.annotations.NullMarked;
