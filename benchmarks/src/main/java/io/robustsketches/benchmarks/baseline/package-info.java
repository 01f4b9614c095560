/** Methods that exist only to be compared with. */
package io.robustsketches.benchmarks.baseline;
