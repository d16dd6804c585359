package com.example;

import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;

public class Main {
    public static void main(String[] args) throws IOException {
        Properties settings = new Properties();
        try (InputStream in = Main.class.getResourceAsStream("/greeter.properties")) {
            settings.load(in);
        }
        System.out.println(settings.getProperty("greeting") + ", " + String.join(" and ", args) + "!");
        System.out.println("Java " + System.getProperty("java.version") + ", home " + System.getProperty("home"));
        System.out.println("motto " + System.getProperty("motto") + ", port " + System.getProperty("port"));
    }
}
