/** A statistic with the accuracy that a user asked for, validated. Every form of state is built on one. */
package io.robustsketches.internal.summary.measure;
