/** The paper's frameworks for streams whose author sees the answers: with insertions only, and with deletions. Each is written once for all statistics. */
package io.robustsketches.internal.robust;
