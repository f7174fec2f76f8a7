/**
 * {@code s3:} on the AWS SDK. No class of the SDK is loaded until a bucket is opened, and none
 * leaves this package.
 */
@NullMarked
package dev.spillway.s3.internal;

import org.jspecify.annotations.NullMarked;
