<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>SOAP-Client</type>
  <name>soap</name>
  <httpClientSettings>
    <dictionaryName>VENUE_SOAP</dictionaryName>
    <URI>http://127.0.0.1:9895/soap</URI>
    <userName>trader</userName>
    <password>example-only</password>
  </httpClientSettings>
</serviceDescription>
