/** The one entry for operations on stored bytes, {@code Stored}, and the parser behind it. */
package io.robustsketches.internal.summary.stored;
