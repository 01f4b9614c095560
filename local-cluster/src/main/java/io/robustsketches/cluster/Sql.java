package io.robustsketches.cluster;

import static java.util.Objects.requireNonNull;

import io.trino.grammar.sql.SqlBaseLexer;
import io.trino.jdbc.QueryStats;
import io.trino.jdbc.TrinoResultSet;
import io.trino.sql.parser.ParsingException;
import io.trino.sql.parser.SqlParser;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Runs SQL through the JDBC driver. */
public final class Sql implements AutoCloseable {
    private static final Pattern FUNCTION_BODY = Pattern.compile("(?is)\\bFUNCTION\\b.*\\bBEGIN\\b");

    private final Connection connection;

    /** The rows of a query, and what Trino says it cost. */
    public record Result(List<String> columns, List<List<@Nullable Object>> rows, long cpuMillis, String queryId) {}

    Sql(Connection connection) {
        this.connection = connection;
    }

    /** Splits a script at the semicolons that are outside strings and comments. */
    public static List<String> statements(String script) {
        SqlBaseLexer lexer = new SqlBaseLexer(CharStreams.fromString(script));
        List<String> statements = new ArrayList<>();
        StringBuilder current = new StringBuilder();
        boolean hasCode = false;
        for (Token token : lexer.getAllTokens()) {
            if (!token.getText().equals(";") || isInsideFunction(current.toString())) {
                current.append(token.getText());
                hasCode |= token.getChannel() == Token.DEFAULT_CHANNEL;
            } else if (hasCode) {
                statements.add(current.toString().strip());
                current.setLength(0);
                hasCode = false;
            }
        }
        if (hasCode) {
            statements.add(current.toString().strip());
        }
        return statements;
    }

    /** The body of an inline function has semicolons of its own. */
    private static boolean isInsideFunction(String text) {
        if (!FUNCTION_BODY.matcher(text).find()) {
            return false;
        }
        try {
            new SqlParser().createStatement(text);
            return false;
        } catch (ParsingException unfinished) {
            return true;
        }
    }

    public Result run(String query) throws SQLException {
        return run(query, statement -> {});
    }

    /** Shows the statement to the observer before it runs, so that it can be cancelled. */
    public Result run(String query, Consumer<Statement> observer) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            observer.accept(statement);
            if (!statement.execute(query)) {
                return new Result(List.of(), List.of(), 0, "");
            }
            ResultSet results = statement.getResultSet();
            List<String> columns = new ArrayList<>();
            for (int column = 1; column <= results.getMetaData().getColumnCount(); column++) {
                columns.add(results.getMetaData().getColumnLabel(column));
            }
            List<List<@Nullable Object>> rows = new ArrayList<>();
            while (results.next()) {
                List<@Nullable Object> row = new ArrayList<>();
                for (int column = 1; column <= columns.size(); column++) {
                    row.add(results.getObject(column));
                }
                rows.add(row);
            }
            QueryStats stats = results.unwrap(TrinoResultSet.class).getStats();
            return new Result(columns, rows, stats.getCpuTimeMillis(), stats.getQueryId());
        }
    }

    /** The first value of the first row. */
    public Number number(String query) throws SQLException {
        return (Number) requireNonNull(run(query).rows().getFirst().getFirst());
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
