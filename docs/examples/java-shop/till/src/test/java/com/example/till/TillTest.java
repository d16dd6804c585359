package com.example.till;

import static org.junit.Assert.assertEquals;

import org.junit.Test;

public class TillTest {
    @Test
    public void groupsEqualItems() {
        assertEquals("2 x apple: 1.00\n1 x pear: 0.70\n", Till.receipt("apple", "pear", "apple"));
    }
}
