/** Heavy hitters: counters that can be searched, and the names of the values in them. */
package io.robustsketches.internal.heavy;
