package io.robustsketches.benchmarks;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogarithmicAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.statistics.Regression;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Named curves, as a picture in {@code docs/plots} and as power laws. */
final class Plot {
    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final int[] COLOURS = {0x0072b2, 0xd55e00, 0x009e73, 0x56b4e9, 0xe69f00, 0xcc79a7, 0x000000, 0x999999
    };

    private static final int MAX_MARKED_POINTS = 12;

    private final XYSeriesCollection curves = new XYSeriesCollection();

    /** The straight line through a curve's logarithms. */
    record PowerLaw(double logFactor, double exponent) {
        double at(double x) {
            return Math.exp(logFactor + exponent * Math.log(x));
        }

        /** The x at which the two are equal. */
        double crossing(PowerLaw other) {
            return Math.exp((other.logFactor - logFactor) / (exponent - other.exponent));
        }
    }

    void add(String curve, double x, double y) {
        if (curves.getSeriesIndex(curve) < 0) {
            curves.addSeries(new XYSeries(curve));
        }
        curves.getSeries(curve).add(x, y);
    }

    PowerLaw fit(String curve) {
        double[][] points = curves.getSeries(curve).toArray();
        double[] line = Regression.getOLSRegression(IntStream.range(0, points[0].length)
                .mapToObj(point -> new double[] {Math.log(points[0][point]), Math.log(points[1][point])})
                .toArray(double[][]::new));
        return new PowerLaw(line[0], line[1]);
    }

    static NumberAxis linear(String label) {
        return new NumberAxis(label);
    }

    static NumberAxis logarithmic(String label) {
        LogarithmicAxis axis = new LogarithmicAxis(label);
        axis.setNumberFormatOverride(new DecimalFormat("#,##0.###", DecimalFormatSymbols.getInstance(Locale.ROOT)));
        return axis;
    }

    void save(String name, String title, NumberAxis x, NumberAxis y) throws IOException {
        XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
        for (int curve = 0; curve < curves.getSeriesCount(); curve++) {
            renderer.setSeriesPaint(curve, new Color(COLOURS[curve % COLOURS.length]));
            renderer.setSeriesStroke(curve, new BasicStroke(2));
            renderer.setSeriesShapesVisible(curve, curves.getItemCount(curve) <= MAX_MARKED_POINTS);
        }
        JFreeChart chart = new JFreeChart(
                title, new Font(Font.SANS_SERIF, Font.BOLD, 16), new XYPlot(curves, x, y, renderer), true);
        chart.setBackgroundPaint(Color.WHITE);
        chart.setPadding(new RectangleInsets(6, 6, 6, 30));
        Path folder = Files.createDirectories(Report.docs().resolve("plots"));
        ChartUtils.saveChartAsPNG(folder.resolve(name + ".png").toFile(), chart, 800, 480);
    }
}
