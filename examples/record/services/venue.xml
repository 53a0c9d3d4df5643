<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>FIX-Server</type>
  <name>venue</name>
  <fixServerSettings>
    <comment>A simulated exchange with a price-time order book</comment>
    <applicationClassName>venue</applicationClassName>
    <beginString>FIX.4.4</beginString>
    <dictionaryName>FIX_4_4</dictionaryName>
    <senderCompID>VENUE</senderCompID>
    <socketAcceptPort>9888</socketAcceptPort>
  </fixServerSettings>
</serviceDescription>
