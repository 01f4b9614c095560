package io.robustsketches.cluster;

import io.trino.server.Server;
import java.io.IOException;
import java.io.OutputStream;

/** One Trino server, which ends with the process that started it. */
public final class ServerMain {
    private ServerMain() {}

    public static void main(String[] args) throws IOException {
        Thread.ofPlatform().daemon().start(() -> new Server().start("local"));
        System.in.transferTo(OutputStream.nullOutputStream());
        Runtime.getRuntime().halt(0);
    }
}
