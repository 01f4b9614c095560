package io.robustsketches.internal.summary;

/**
 * A class of state that an operation needs.
 *
 * @param error what to tell a user who passed another state, which replaces the {@code %s}
 */
public record StateType<T extends State>(Class<T> type, String error) {}
