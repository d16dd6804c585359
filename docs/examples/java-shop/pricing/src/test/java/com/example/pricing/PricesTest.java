package com.example.pricing;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class PricesTest {
    @Test
    public void everyThirdIsFree() {
        assertEquals(150, Prices.total(50, 4));
    }

    @Test
    public void padsTheCents() {
        assertEquals("1.05", Prices.format(105));
    }
}
