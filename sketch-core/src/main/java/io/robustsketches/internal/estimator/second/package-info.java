/** F_2 and inner products, from a CountSketch. */
package io.robustsketches.internal.estimator.second;
