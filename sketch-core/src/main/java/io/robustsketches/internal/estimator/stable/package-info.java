/** F_p for 0 &lt; p &lt; 2 from p-stable projections, and the buckets and variates that entropy shares with it. */
package io.robustsketches.internal.estimator.stable;
