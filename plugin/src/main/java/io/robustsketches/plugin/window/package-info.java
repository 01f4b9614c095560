/** The window accumulators: what a frame holds while rows enter and leave it. */
package io.robustsketches.plugin.window;
