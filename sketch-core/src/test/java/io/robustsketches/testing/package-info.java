/** Inputs, exact answers and adversaries, shared by the tests and the studies. */
package io.robustsketches.testing;
