/** Exact counts by fingerprint, which every state keeps while it is small. They know no sketch. */
package io.robustsketches.internal.exact;
