/** Heavy hitters: counters that can be searched, and the bytes of the values in them. */
package io.robustsketches.internal.heavy;
