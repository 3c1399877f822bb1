import type { ReactElement } from "react";
import { Heading, Link, Section, Text } from "react-email";
import { BaseLayout, brand, styles } from "./BaseLayout.js";

export interface NewsletterEmailProps {
  name?: string;
  title: string;
  intro: string;
  articles: { title: string; summary: string; url: string }[];
  unsubscribeUrl?: string;
}

export const subject = "{{title}}";

export default function NewsletterEmail({
  name,
  title,
  intro,
  articles,
  unsubscribeUrl,
}: NewsletterEmailProps): ReactElement {
  return (
    <BaseLayout previewText={intro} unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>{title}</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>{intro}</Text>
      {articles.map((article) => (
        <Section key={article.url}>
          <Heading as="h2" style={styles.subheading}>
            {article.title}
          </Heading>
          <Text style={{ ...styles.text, margin: "0 0 4px" }}>{article.summary}</Text>
          <Text style={{ ...styles.text, margin: 0 }}>
            <Link href={article.url} style={styles.link}>
              Read the story
            </Link>
          </Text>
        </Section>
      ))}
      <Text style={{ ...styles.text, margin: "28px 0 16px" }}>
        Thanks for reading,
        <br />
        The {brand.name} team
      </Text>
    </BaseLayout>
  );
}

NewsletterEmail.PreviewProps = {
  name: "Ada",
  title: "What’s new in March",
  intro: "Faster search, shared workspaces, and a look at how one team halved its busywork.",
  articles: [
    {
      title: "Search that keeps up with you",
      summary: "Results now appear as you type, across everything in your account.",
      url: "https://example.com/blog/search",
    },
    {
      title: "Shared workspaces are here",
      summary: "Invite your team, choose who sees what, and keep your work in one place.",
      url: "https://example.com/blog/workspaces",
    },
    {
      title: "How Northwind halved its busywork",
      summary: "Three small habits that gave a team of five its Fridays back.",
      url: "https://example.com/blog/northwind",
    },
  ],
} satisfies NewsletterEmailProps;
