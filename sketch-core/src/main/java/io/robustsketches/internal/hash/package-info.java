/** Keys and fingerprints. Stored sketches depend on every bit of these. */
package io.robustsketches.internal.hash;
