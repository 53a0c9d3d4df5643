<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>FIX-Client</type>
  <name>buyer</name>
  <fixClientSettings>
    <comment>The firm that sends the buy orders</comment>
    <beginString>FIX.4.4</beginString>
    <dictionaryName>FIX_4_4</dictionaryName>
    <senderCompID>CLIENT1</senderCompID>
    <targetCompID>VENUE</targetCompID>
    <socketConnectHost>127.0.0.1</socketConnectHost>
    <socketConnectPort>9888</socketConnectPort>
  </fixClientSettings>
</serviceDescription>
