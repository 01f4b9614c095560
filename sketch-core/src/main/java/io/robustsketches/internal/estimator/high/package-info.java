/** F_p for whole p above 2, from counters over the p-th roots of unity. */
package io.robustsketches.internal.estimator.high;
