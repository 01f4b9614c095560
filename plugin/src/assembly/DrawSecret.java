import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;

/** Run by the build: writes a jar with a new random secret, or with "false" makes sure that there is none. */
public final class DrawSecret {
    private DrawSecret() {}

    public static void main(String[] args) throws IOException {
        Path jar = Path.of(args[0]);
        Files.createDirectories(jar.getParent());
        Files.deleteIfExists(jar);
        if (args[1].equals("false")) {
            return;
        }
        byte[] secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry("robust-sketches.secret"));
            out.write(HexFormat.of().formatHex(secret).getBytes(UTF_8));
        }
    }
}
