import { Head, Html, Text } from "react-email";

export const subject = "{ {{word}} } ((x))";

export default function Copy({ word, shown }: { word: string; shown: boolean }) {
  return (
    <Html>
      <Head>
        <title>{`{{ ${word} }}`}</title>
        <style>{"@media (min-width:1px){p{width:calc((100% - 2px)/(2))}}"}</style>
      </Head>
      <Text style={{ width: "calc(((1px + 2px)))" }} title={`{{{${word}}}}`}>
        {"{{.Word}} {{word}} {{{word}}} {{{{raw}}}} \\{{escaped}} {{! no comment }} ((really))"}
      </Text>
      <Text>
        {"{"}
        {word}
        {"}"} ({word}) \{word} {"{"}
        {shown && "{"}
        {"}}"}
      </Text>
      {shown && <Text>Shown</Text>}
      <div
        dangerouslySetInnerHTML={{
          __html:
            "<!--[if mso]><p>{{ ((Outlook)) }}</p><![endif]--><!--[if !mso]><!--><p>Others</p><!--<![endif]-->",
        }}
      />
    </Html>
  );
}
