/** The primitives and the envelope of the stored bytes; see {@code docs/format.md}. */
package io.robustsketches.internal.format;
