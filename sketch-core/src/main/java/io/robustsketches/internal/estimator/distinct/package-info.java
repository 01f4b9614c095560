/** F_0, the number of distinct values, with and without deletions, and the size of set intersections. */
package io.robustsketches.internal.estimator.distinct;
