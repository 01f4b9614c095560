package io.robustsketches.internal.exact;

/** A sum that carries its rounding errors along, so that a term which is added and taken back leaves no trace. */
public final class CompensatedSum {
    private double high;
    private double low;

    /** What rounding lost when {@code first + second} gave {@code sum} (Knuth's two-sum). */
    public static double error(double first, double second, double sum) {
        double secondPart = sum - first;
        return (first - (sum - secondPart)) + (second - secondPart);
    }

    void add(double term) {
        double sum = high + term;
        double rest = low + error(high, term, sum);
        high = sum + rest;
        low = error(sum, rest, high);
    }

    double value() {
        return high;
    }
}
