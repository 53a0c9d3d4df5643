<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>FIX-Client</type>
  <name>seller</name>
  <fixClientSettings>
    <comment>The firm that sends the sell orders</comment>
    <beginString>FIX.4.4</beginString>
    <dictionaryName>FIX_4_4</dictionaryName>
    <senderCompID>CLIENT2</senderCompID>
    <targetCompID>VENUE</targetCompID>
    <socketConnectHost>127.0.0.1</socketConnectHost>
    <socketConnectPort>9888</socketConnectPort>
  </fixClientSettings>
</serviceDescription>
