/** What only this project may use, and the limits on the size of a state. Imports point down, from {@code summary} to {@code hash}: see {@code .mvn/imports.xml}. */
package io.robustsketches.internal;
